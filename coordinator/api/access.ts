import type { FastifyRequest } from 'fastify';
import { hasRole } from '../service/accounts/roles.js';
import type { Caller } from '../service/accounts/users.js';
import { HttpProblem } from '../service/http-problem.js';
import type { Service } from '../service/service.js';
import type { Api } from './api.js';
import { authenticate } from './authenticate.js';
import type { Role } from './schemas/accounts.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The least role that may call the route. Every route under /v1 states it. */
    access?: Role | 'anyone';
    /** The route takes a token as `?token=`, for clients that cannot send a header. */
    tokenInQuery?: boolean;
  }
}

const callers = new WeakMap<FastifyRequest, Caller>();

/** It runs before a body is read, so a stranger can make us parse nothing. */
export function guardAccess(api: Api, service: Service): void {
  api.addHook('onRoute', ({ url, config }) => {
    if (isGuarded(url) && (config?.access ?? 'anyone') === 'anyone') {
      throw new Error(`The route ${url} does not say which role may call it.`);
    }
  });
  api.addHook('onRequest', async (request) => {
    // A stranger is not told which routes exist.
    const { access = isGuarded(request.url) ? 'investigator' : 'anyone' } = request.routeOptions.config;
    if (access === 'anyone') {
      return;
    }
    const caller = await authenticate(service, request);
    if (caller === undefined) {
      throw new HttpProblem(401, 'Log in, or send an API token as "Authorization: Bearer TOKEN".');
    }
    callers.set(request, caller);
    requireRole(caller, access);
  });
}

export function callerOf(request: FastifyRequest): Caller {
  const caller = callers.get(request);
  if (caller === undefined) {
    throw new Error('A route that anyone may call asked for its caller.');
  }
  return caller;
}

export function requireRole(caller: Caller, least: Role): void {
  if (!hasRole(caller, least)) {
    throw new HttpProblem(
      403,
      `This needs the role ${least}, and yours is ${caller.role}. Ask an administrator.`,
    );
  }
}

/** Whose things a list shows: the caller's, or null for `everyone`, which only an administrator may ask for. */
export function ownerListed(
  request: FastifyRequest,
  { everyone = false }: { everyone?: boolean },
): string | null {
  const caller = callerOf(request);
  requireRole(caller, everyone ? 'administrator' : 'investigator');
  return everyone ? null : caller.id;
}

function isGuarded(url: string): boolean {
  return /^\/v1(?:$|\?|\/(?!auth\/))/.test(url);
}
