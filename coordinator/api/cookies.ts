import type { CookieSerializeOptions } from '@fastify/cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { KNOWN_BROWSER_DAYS } from '../service/accounts/known-browsers.js';
import type { ServiceSettings } from '../service/settings.js';

export const SESSION_COOKIE = 'matchtree';

const COOKIES = {
  login: { name: SESSION_COOKIE, seconds: undefined },
  browser: { name: `${SESSION_COOKIE}-browser`, seconds: KNOWN_BROWSER_DAYS * 24 * 60 * 60 },
  flow: { name: `${SESSION_COOKIE}-sign-on`, seconds: 10 * 60 },
};
type Cookie = keyof typeof COOKIES;

export function readCookie(
  settings: ServiceSettings,
  request: FastifyRequest,
  cookie: Cookie,
): string | undefined {
  return request.cookies[nameOf(settings, cookie)];
}

export function setCookie(
  settings: ServiceSettings,
  reply: FastifyReply,
  cookie: Cookie,
  secret: string,
): void {
  reply.setCookie(nameOf(settings, cookie), secret, {
    ...attributes(settings),
    maxAge: COOKIES[cookie].seconds,
  });
}

export function clearCookie(settings: ServiceSettings, reply: FastifyReply, cookie: Cookie): void {
  reply.clearCookie(nameOf(settings, cookie), attributes(settings));
}

/** With the prefix, a browser lets no neighbouring subdomain plant the cookie. */
function nameOf(settings: ServiceSettings, cookie: Cookie): string {
  return (isSecure(settings) ? '__Host-' : '') + COOKIES[cookie].name;
}

/** Strict would withhold the cookies when the provider sends a browser back. */
function attributes(settings: ServiceSettings): CookieSerializeOptions {
  return { path: '/', httpOnly: true, sameSite: 'lax', secure: isSecure(settings) };
}

function isSecure({ https, url }: ServiceSettings): boolean {
  return https !== undefined || url?.startsWith('https:') === true;
}
