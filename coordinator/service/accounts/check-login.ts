import type { Login } from '../../api/schemas/accounts.js';
import type { Service } from '../service.js';
import { isKnownBrowser } from './known-browsers.js';
import { fold } from './names.js';
import { verifyPassword } from './password-hash.js';
import { type Counter, throttleGuess } from './throttle.js';
import { type Account, accountByUsername } from './users.js';

export interface Client {
  readonly network: string;
  /** The secret of a known browser, if it sent one. */
  readonly browser: string | undefined;
}

/** The account whose password this is, whatever its status. An unknown user is treated as a wrong password. */
export async function checkLogin(
  service: Service,
  login: Login,
  client: Client,
): Promise<Account | undefined> {
  return throttleGuess(service, await countersFor(service, login.username, client), async () => {
    const account = await accountByUsername(service.pool, login.username);
    if (await verifyPassword(account?.passwordHash ?? null, login.password)) {
      return account;
    }
    service.log.warn({ event: 'login-failed', user: account?.user.id, network: client.network });
    return undefined;
  });
}

async function countersFor({ pool }: Service, username: string, client: Client): Promise<Counter[]> {
  const { network, browser } = client;
  if (browser !== undefined && (await isKnownBrowser(pool, browser, username))) {
    return [['login by browser', browser]];
  }
  return [
    ['login by address', network],
    ['login by account and address', fold(username), network],
    ['login by account', fold(username)],
  ];
}
