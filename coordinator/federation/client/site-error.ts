import { status, type StatusObject } from '@grpc/grpc-js';
import { unpackLimitSpan } from '../../../core/protocol/limit-trailer.js';
import { type ErrorCode, MatchtreeError } from '../../../core/runtime/errors.js';

/** A site's words are shown to our users, so they get no more room than a message needs. */
const MOST_DETAIL_CHARACTERS = 400;

/** Says in a user's terms why a call to a site ended. */
export function siteError({ code, details, metadata }: StatusObject): MatchtreeError {
  const detail = details
    .replace(/\.? ?Resolution note: *$/, '')
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, MOST_DETAIL_CHARACTERS)
    .trim()
    .replace(/\.$/, '');
  const error = (ours: ErrorCode, message: string): MatchtreeError => new MatchtreeError(ours, message);

  if (code === status.DEADLINE_EXCEEDED) {
    return error('unavailable', 'The site did not finish in time. Try again, or allow it longer.');
  }
  if (code === status.UNAVAILABLE) {
    return error(
      'unavailable',
      `The site is unavailable (${detail}). Check that its agent is running, and that each side trusts the other's certificate.`,
    );
  }
  if (code === status.FAILED_PRECONDITION) {
    return error('refused', `The site refused: ${detail}.`);
  }
  if (code === status.PERMISSION_DENIED) {
    return error('denied', `The site's policy denies this: ${detail}.`);
  }
  if (code === status.RESOURCE_EXHAUSTED) {
    return new MatchtreeError('limit', `A limit was reached: ${detail}.`, { per: unpackLimitSpan(metadata) });
  }
  return error('failure', `The site ended the enquiry with status ${status[code]}: ${detail}.`);
}
