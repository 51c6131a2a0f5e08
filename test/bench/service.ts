import { createToken } from '../../coordinator/service/accounts/tokens.js';
import { createUser } from '../../coordinator/service/accounts/users.js';
import { USUAL_SETTINGS } from '../../coordinator/service/settings.js';
import { startService } from '../../coordinator/service/start.js';
import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import { range } from '../../core/collections/range.js';
import { createLog } from '../../core/runtime/log.js';

/** The service as `coordinator serve` runs it, on an embedded Postgres of its own. It ends with the process. */
export async function serve({
  site,
  directory,
  users,
}: {
  site: SiteAddress;
  directory: string;
  users: number;
}) {
  const joined = { address: site, lifetime: { state: 'valid', text: '' }, expiryWarning: undefined } as const;
  const { url, pool } = await startService({
    settings: { ...USUAL_SETTINGS, listen: { host: '127.0.0.1', port: 0 }, database: { directory } },
    log: createLog({}, 'warn'),
    readSites: async () => [joined],
  });
  const tokens = range(0, users).map(async (number) => {
    const role = number === 0 ? 'administrator' : 'investigator';
    const { id } = await createUser(pool, {
      username: `user${number}`,
      name: 'A user',
      role,
      status: 'active',
    });
    return (await createToken(pool, id, { name: 'bench' })).secret;
  });
  return { url, tokens: await Promise.all(tokens) };
}
