import type { FastifyRequest } from 'fastify';
import { callerOfToken } from '../accounts/tokens.js';
import type { Caller } from '../accounts/users.js';
import type { Service } from '../service/service.js';

/** Undefined if the request has no credentials that hold. */
export async function authenticate({ pool }: Service, request: FastifyRequest): Promise<Caller | undefined> {
  const bearer = /^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const inQuery =
    request.routeOptions.config.tokenInQuery === true
      ? new URL(request.url, 'http://localhost').searchParams.get('token')
      : null;
  const secret = bearer ?? inQuery;
  return secret === null ? undefined : callerOfToken(pool, secret);
}
