import { randomBytes } from 'node:crypto';
import type { JoinedSite } from '../../coordinator/federation/folder/joined-site.js';
import { createUser } from '../../coordinator/service/accounts/users.js';
import { USUAL_SETTINGS } from '../../coordinator/service/settings.js';
import { startService } from '../../coordinator/service/start.js';
import { lifetimeOf } from '../../core/runtime/certificates/checks.js';
import { parseCertificates } from '../../core/runtime/certificates/pem.js';
import type { Cleanup } from '../../core/runtime/cleanup.js';
import { createLog } from '../../core/runtime/log.js';
import { createDatabase } from '../../core/runtime/postgres.js';
import type { DemoFederation } from './federation.js';

export interface DemoConsole {
  readonly url: string;
  readonly username: string;
  readonly password: string;
}

/** A coordinator on loopback for the demo's sites, with one administrator. Its data lasts as long as they do. */
export async function startDemoConsole(
  { sites, serverUrl }: DemoFederation,
  port: number,
  cleanup: Cleanup,
): Promise<DemoConsole> {
  const joined = sites.map(({ address }): JoinedSite => ({
    address,
    lifetime: lifetimeOf(parseCertificates(address.tls.certificate, address.name)),
    expiryWarning: undefined,
  }));
  const service = await startService({
    settings: {
      ...USUAL_SETTINGS,
      listen: { host: '127.0.0.1', port },
      database: { url: await createDatabase(serverUrl, 'coordinator') },
    },
    log: createLog({}, 'warn'),
    readSites: () => Promise.resolve(joined),
  });
  cleanup.add(() => service.stop());

  const login = { username: 'demo', password: randomBytes(12).toString('base64url') };
  await createUser(service.pool, { ...login, name: 'Demo', role: 'administrator', status: 'active' });
  return { url: service.url, ...login };
}
