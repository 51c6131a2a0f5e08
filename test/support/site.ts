import { randomBytes } from 'node:crypto';
import { inject, onTestFinished } from 'vitest';
import { type AgentOptions, startAgent } from '../../agent/agent.js';
import type { DatasetDefinition } from '../../agent/mapping/dataset.js';
import { grantEverything } from '../../agent/policy/policy.js';
import { type SiteAddress, SiteClient } from '../../coordinator/federation/client/site-client.js';
import { Authority } from '../../core/runtime/certificates/authority.js';
import { createDatabase, createPool } from '../../core/runtime/postgres.js';

// Everything made here is closed when the running test ends, last first.

/** A fresh database, with a pool for writing to it as the organisation would. */
export async function testDatabase(serverUrl = inject('postgresUrl')) {
  const url = await createDatabase(serverUrl, `test_${randomBytes(6).toString('hex')}`);
  const pool = createPool(url, { connections: 5, waitMs: 60_000 });
  onTestFinished(() => pool.end());
  return { url, pool };
}

/** A real agent in this process, over gRPC and mutual TLS, and a client that it trusts. */
export async function testSite(
  databaseUrl: string,
  dataset: DatasetDefinition,
  options: Partial<AgentOptions> = {},
) {
  const name = options.site ?? 'test site';
  const authority = await Authority.create(name, 1);
  const logged: string[] = [];
  const agent = await startAgent({
    site: name,
    databaseUrl,
    datasets: [dataset],
    policy: grantEverything('test partner', options.datasets ?? [dataset]),
    auditKey: 'test key',
    listen: '127.0.0.1:0',
    tls: await authority.certifyAgent('localhost', 1),
    log: (message) => logged.push(message),
    onUnreadable: (attribute, problem, id) => logged.push(`${id}: ${attribute} ${problem}`),
    ...options,
  });
  onTestFinished(() => agent.stop());
  const tls = await authority.certifyPartner('test partner', 1);
  const address = { name, address: `127.0.0.1:${agent.port}`, serverName: 'localhost', tls };
  return { agent, authority, address, logged, client: testClient(address) };
}

export function testClient(address: SiteAddress) {
  const client = new SiteClient(address);
  onTestFinished(() => client.close());
  return client;
}
