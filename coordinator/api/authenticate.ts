import type { FastifyRequest } from 'fastify';
import { callerWith, type Credential } from '../service/accounts/credentials.js';
import { csrfTokenOf } from '../service/accounts/logins.js';
import { isSameSecret } from '../service/accounts/secrets.js';
import type { Caller } from '../service/accounts/users.js';
import { HttpProblem } from '../service/http-problem.js';
import type { Service } from '../service/service.js';
import { readCookie } from './cookies.js';
import { requireSameOrigin } from './same-origin.js';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);

/** Undefined if the request has no credentials that hold. It throws if another site may have forged it. */
export async function authenticate(service: Service, request: FastifyRequest): Promise<Caller | undefined> {
  const credential = credentialOf(service, request);
  const caller = credential && (await callerWith(service, credential));
  if (caller !== undefined && credential?.kind === 'login' && !SAFE_METHODS.has(request.method)) {
    requireSameOrigin(service.settings, request);
    if (!isSameSecret(String(request.headers['x-csrf-token']), csrfTokenOf(credential.secret))) {
      throw new HttpProblem(
        403,
        'The X-CSRF-Token header is missing or belongs to another login. Reload the page, or take it from /v1/auth/session.',
      );
    }
  }
  return caller;
}

/** With a token the cookie is ignored, so that a made-up token is no way round the check for forgery. */
export function credentialOf({ settings }: Service, request: FastifyRequest): Credential | undefined {
  const token = /^Bearer\b *(.*)$/i.exec(request.headers.authorization ?? '')?.[1] ?? tokenInQuery(request);
  if (token !== undefined) {
    return { kind: 'token', secret: token };
  }
  const login = readCookie(settings, request, 'login');
  return login === undefined ? undefined : { kind: 'login', secret: login };
}

/** For what would let a leaked token outlive its revocation. Gives the secret of the caller's login. */
export function requireLogin(service: Service, request: FastifyRequest, deed: string): string {
  const credential = credentialOf(service, request);
  if (credential?.kind !== 'login') {
    throw new HttpProblem(403, `An API token cannot ${deed}. Log in to the console to do that.`);
  }
  return credential.secret;
}

function tokenInQuery({ routeOptions, query }: FastifyRequest): string | undefined {
  const isGiven = typeof query === 'object' && query !== null && 'token' in query;
  return isGiven && routeOptions.config.tokenInQuery === true ? String(query.token) : undefined;
}
