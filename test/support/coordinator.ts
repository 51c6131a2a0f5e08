import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';
import { createToken } from '../../coordinator/service/accounts/tokens.js';
import { createUser } from '../../coordinator/service/accounts/users.js';
import { readEverySite } from '../../coordinator/federation/folder/cards.js';
import { openFolder } from '../../coordinator/federation/folder/folder.js';
import type { JoinedSite } from '../../coordinator/federation/folder/joined-site.js';
import { type ServiceSettings, USUAL_SETTINGS } from '../../coordinator/service/settings.js';
import { startService } from '../../coordinator/service/start.js';
import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import { createDatabase, type Pool } from '../../core/runtime/postgres.js';
import { checkedClient } from './api-client.js';

export const newDatabase = () =>
  createDatabase(inject('postgresUrl'), `coordinator_${randomBytes(6).toString('hex')}`);

/** A site for `sites`, from the address of a test's own agent. */
export function joined(address: SiteAddress, name = address.name): JoinedSite {
  return {
    address: { ...address, name },
    lifetime: { state: 'valid', text: 'is valid', expiry: new Date('2100-01-01') },
    expiryWarning: undefined,
  };
}

/**
 * A coordinator in this process, on a new database, for a file's tests to share. `sites` is a joined partner's
 * folder, or a list that a test may change. `logged` gets every line of its log.
 */
export async function startCoordinator(
  sites: string | JoinedSite[] = [],
  changes: Partial<ServiceSettings> = {},
) {
  const logged = [];
  const write = (...line) => void logged.push(JSON.stringify(line));
  const service = await startService({
    settings: {
      ...USUAL_SETTINGS,
      listen: { host: '127.0.0.1', port: 0 },
      database: changes.database ?? { url: await newDatabase() },
      ...changes,
    },
    log: { info: write, warn: write, error: write },
    readSites: async () => (typeof sites === 'string' ? readEverySite(await openFolder(sites)) : [...sites]),
  });
  return { ...service, logged, ...(await clientsOf(service.url, service.pool)) };
}

/** For the coordinator at this URL, whose database the pool reaches. */
export async function clientsOf(url: string, pool: Pool) {
  const clientFor = await checkedClient(url);

  /** A new, approved user, with a client that sends their token. With a password they can log in too. */
  async function user(
    role = 'investigator',
    username = `u${randomBytes(4).toString('hex')}`,
    password?: string,
  ) {
    const name = username[0].toUpperCase() + username.slice(1);
    const made = await createUser(pool, { username, name, role, status: 'active', password });
    const { secret } = await createToken(pool, made.id, { name: 'test' });
    return { ...made, token: secret, ...clientFor({ authorization: `Bearer ${secret}` }) };
  }

  return { user, clientFor, stranger: clientFor({}) };
}
