import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import { Authority } from '../../core/runtime/certificates/authority.js';
import type { Cleanup } from '../../core/runtime/cleanup.js';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';
import { withDatabase } from '../../core/runtime/postgres.js';
import { readCensusFrequencies, zipfFrequencies } from '../../core/synthetic/frequencies.js';
import type { Population } from '../../core/synthetic/population.js';
import { startAgentProcess } from '../../deploy/local/agent-process.js';
import { datasetOf } from '../support/generated-people.js';
import { hasPublicData, publicData } from '../support/public-data.js';
import { benchPolicy } from './policy.js';
import { timed } from './statistics.js';
import { loadPeople, schemaMegabytes } from './table.js';

export const SEED = 1;

/** An ordinary durable server, with room for the largest table's index. */
export const POSTGRES_SETTINGS = { shared_buffers: '6GB', wal_level: 'replica', max_wal_size: '8GB' };

export async function readFrequencies() {
  return hasPublicData ? readCensusFrequencies(publicData('us-frequencies')) : zipfFrequencies();
}

export async function startSite(population: Population, cleanup: Cleanup) {
  const scratch = await mkdtemp(join(tmpdir(), 'matchtree-bench-'));
  cleanup.add(() => rm(scratch, { recursive: true }));
  const postgres = await startEmbeddedPostgres({
    dataDirectory: join(scratch, 'data'),
    settings: POSTGRES_SETTINGS,
  });
  cleanup.add(() => postgres.stop());
  const baseline = await loadPeople(postgres.url, population, scratch);

  const authority = await Authority.create('bench', 1);
  const [agentTls, tls, readerTls] = [
    await authority.certifyAgent('localhost', 1),
    await authority.certifyPartner('bench', 1),
    await authority.certifyPartner('reader', 1),
  ];
  const { result: agent, ms } = await timed(() =>
    startAgentProcess({
      site: 'bench',
      databaseUrl: postgres.url,
      datasets: [datasetOf('people')],
      policy: benchPolicy(datasetOf('people')),
      auditKey: 'bench',
      listen: '127.0.0.1:0',
      tls: agentTls,
      log: console.error,
      onUnreadable: (attribute, problem) => console.error(`A generated ${attribute} ${problem}.`),
    }),
  );
  cleanup.add(() => agent.stop());
  const index = { seconds: ms / 1000, megabytes: await schemaMegabytes(postgres.url, 'matchtree'), baseline };
  // Otherwise the build's pages would be written out in the middle of the timed enquiries.
  await withDatabase(postgres.url, (connection) => connection.query('CHECKPOINT'));
  const site: SiteAddress = {
    name: 'bench',
    address: `127.0.0.1:${agent.port}`,
    serverName: 'localhost',
    tls,
  };
  return { scratch, url: postgres.url, agent, agentTls, readerTls, site, index };
}
