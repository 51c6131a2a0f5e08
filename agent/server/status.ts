import { status, type StatusObject } from '@grpc/grpc-js';
import { packLimitSpan } from '../../core/protocol/limit-trailer.js';
import { type ErrorCode, MatchtreeError } from '../../core/runtime/errors.js';

const STATUS_OF_CODE: Readonly<Record<ErrorCode, status>> = {
  'bad-input': status.INVALID_ARGUMENT,
  refused: status.FAILED_PRECONDITION,
  denied: status.PERMISSION_DENIED,
  limit: status.RESOURCE_EXHAUSTED,
  unavailable: status.UNAVAILABLE,
  incomplete: status.UNAVAILABLE,
  failure: status.INTERNAL,
};

/** What the caller is told. Only our own messages leave the site: Postgres's may quote a row. */
export function refusalFor(error: unknown): MatchtreeError {
  return error instanceof MatchtreeError
    ? error
    : new MatchtreeError(
        'unavailable',
        "The agent could not get an answer from its database. Its log has the cause; ask the site's administrator.",
      );
}

export function statusOf({ code, message, per }: MatchtreeError): StatusObject {
  return { code: STATUS_OF_CODE[code], details: message, metadata: packLimitSpan(per) };
}
