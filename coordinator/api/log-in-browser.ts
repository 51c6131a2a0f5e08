import type { FastifyReply } from 'fastify';
import { rememberBrowser } from '../service/accounts/known-browsers.js';
import { endLogin, startLogin } from '../service/accounts/logins.js';
import { networkOf } from '../service/accounts/network.js';
import type { Account } from '../service/accounts/users.js';
import type { Service } from '../service/service.js';
import { readCookie, setCookie } from './cookies.js';

/** Puts a new login in place of any that the browser had, and gives its secret. Undefined if it is refused. */
export async function logInBrowser(
  { pool, settings, log }: Service,
  reply: FastifyReply,
  account: Account,
): Promise<string | undefined> {
  const { id, status, logsInWith } = account.user;
  const about = { user: id, with: logsInWith, network: networkOf(reply.request.ip) };
  const secret = await startLogin(pool, account);
  if (secret === undefined) {
    log.warn({ event: 'login-refused', ...about, status });
    return undefined;
  }
  const former = readCookie(settings, reply.request, 'login');
  if (former !== undefined) {
    await endLogin(pool, former);
  }
  setCookie(settings, reply, 'login', secret);
  log.info({ event: 'login', ...about });
  return secret;
}

/** For a browser that has just shown that it knows the user's password. */
export async function markBrowser(
  { pool, settings }: Service,
  reply: FastifyReply,
  owner: string,
): Promise<void> {
  const former = readCookie(settings, reply.request, 'browser');
  setCookie(settings, reply, 'browser', await rememberBrowser(pool, owner, former));
}
