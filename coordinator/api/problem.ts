import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import { type ErrorCode, MatchtreeError, systemCodeOf } from '../../core/runtime/errors.js';
import type { Log } from '../../core/runtime/log.js';
import { describeFault, isPassingFault } from '../../core/runtime/postgres.js';
import { HttpProblem } from '../service/http-problem.js';
import type { Problem } from './schemas/shapes.js';

const STATUS: Readonly<Record<ErrorCode, number>> = {
  'bad-input': 400,
  denied: 403,
  refused: 409,
  limit: 429,
  failure: 500,
  unavailable: 503,
  incomplete: 503,
};

const CODES: Readonly<Record<number, string>> = {
  401: 'unauthenticated',
  403: 'denied',
  404: 'not-found',
  409: 'refused',
  413: 'too-large',
  429: 'limit',
  503: 'unavailable',
};

/** Fastify's own words name no remedy. */
const REMEDIES: Readonly<Record<string, string>> = {
  FST_ERR_CTP_INVALID_MEDIA_TYPE:
    'This route does not take that Content-Type. /openapi.json says which it does.',
  FST_ERR_CTP_INVALID_JSON_BODY:
    'The body is not valid JSON, or has a key "__proto__". Check its quotes, brackets and keys.',
  FST_ERR_CTP_EMPTY_JSON_BODY: 'The body is empty. Send JSON, or leave out the Content-Type.',
};

/** A message may quote what was sent. */
const MOST_DETAIL = 10_000;

export function sendProblem(reply: FastifyReply, error: unknown, log: Log): FastifyReply {
  const isTooLarge = systemCodeOf(error) === 'FST_ERR_CTP_BODY_TOO_LARGE';
  const problem = isTooLarge ? tooLarge(reply.request.routeOptions.bodyLimit) : problemOf(error, log);
  return reply
    .code(problem.status)
    .removeHeader('content-disposition')
    .headers(error instanceof HttpProblem ? error.headers : {})
    .headers(problem.status === 401 ? { 'www-authenticate': 'Bearer' } : {})
    .type('application/problem+json')
    .send(JSON.stringify(problem));
}

/** An error that was not foreseen goes to the log, and the caller is told no more than that. */
export function problemOf(error: unknown, log: Log): Problem {
  if (error instanceof MatchtreeError) {
    return problem(STATUS[error.code], error.message, error.code);
  }
  if (error instanceof HttpProblem) {
    return problem(error.status, error.message);
  }
  const code = systemCodeOf(error) ?? '';
  if (error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500) {
    return problem(Number(error.statusCode), REMEDIES[code] ?? error.message);
  }
  const frames = error instanceof Error ? error.stack?.match(/(?<=^ +at ).*/gm) : undefined;
  log.error({ event: 'fault', code, frames }, describeFault(error));
  return isPassingFault(error)
    ? problem(503, "The coordinator's database is not answering. Try again, and tell an administrator.")
    : problem(500, 'The coordinator failed, and its log has the cause. Tell an administrator.', 'failure');
}

function tooLarge(mostBytes: number): Problem {
  const limit = mostBytes.toLocaleString('en');
  return problem(
    413,
    `The body is larger than the ${limit} bytes that this route takes. Send less at a time.`,
  );
}

function problem(status: number, detail: string, code = CODES[status] ?? 'bad-input'): Problem {
  return {
    type: 'about:blank',
    title: STATUS_CODES[status] ?? '',
    status,
    code,
    detail: detail.slice(0, MOST_DETAIL),
  };
}
