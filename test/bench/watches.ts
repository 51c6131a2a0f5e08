// `make bench-watches`. See docs/watches.md for the method.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { createToken } from '../../coordinator/service/accounts/tokens.js';
import { createUser } from '../../coordinator/service/accounts/users.js';
import { USUAL_SETTINGS } from '../../coordinator/service/settings.js';
import { startService } from '../../coordinator/service/start.js';
import { range } from '../../core/collections/range.js';
import { withCleanup } from '../../core/runtime/cleanup.js';
import { createLog } from '../../core/runtime/log.js';
import { onlyRow, withDatabase } from '../../core/runtime/postgres.js';
import { Population } from '../../core/synthetic/population.js';
import { PERSON_MODEL } from '../../deploy/files/person-model.js';
import { readFrequencies, SEED, startSite } from './site.js';
import { PURPOSE } from './workloads.js';

const WATCHES = 1000;
const PATIENCE_MS = 600_000;

const { values: flags } = parseArgs({ options: { rows: { type: 'string', default: '10000' } } });
const population = new Population({
  seed: SEED,
  rows: Number(flags.rows),
  frequencies: await readFrequencies(),
});

await withCleanup(async (cleanup) => {
  const { site, scratch, url: siteUrl } = await startSite(population, cleanup);
  const joined = { address: site, lifetime: { state: 'valid', text: '' }, expiryWarning: undefined } as const;
  const service = await startService({
    settings: {
      ...USUAL_SETTINGS,
      listen: { host: '127.0.0.1', port: 0 },
      database: { directory: join(scratch, 'service') },
    },
    log: createLog({}, 'warn'),
    readSites: async () => [joined],
  });
  cleanup.add(() => service.stop());
  const { pool, federation } = service;
  const user = await createUser(pool, {
    username: 'bench',
    name: 'A user',
    role: 'administrator',
    status: 'active',
  });
  const { secret } = await createToken(pool, user.id, { name: 'bench' });

  const post = async (path: string, body: object) => {
    const headers = { authorization: `Bearer ${secret}`, 'content-type': 'application/json' };
    const response = await fetch(service.url + path, { method: 'POST', headers, body: JSON.stringify(body) });
    if (response.status !== 201) {
      throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
    }
    return (await response.json()) as { id: string };
  };

  /** What the ledger gained, in bytes on the wire. */
  const costOf = async (work: () => Promise<unknown>) => {
    const began = new Date();
    await work();
    return onlyRow<{ bytes: number; enquiries: number; incomplete: number }>(
      pool,
      `SELECT sum(sent + received)::integer AS bytes, sum(enquiries)::integer AS enquiries,
         sum(incomplete)::integer AS incomplete FROM coordinator.ledger WHERE at >= $1`,
      [began],
    );
  };

  const lookAll = async () => {
    const began = new Date();
    await pool.query('UPDATE coordinator.watch_sites SET due_at = now()');
    const current = 'SELECT FROM coordinator.watch_sites WHERE checked_at >= $1';
    while ((await pool.query(current, [began])).rowCount !== WATCHES) {
      if (Date.now() - began.getTime() > PATIENCE_MS) {
        throw new Error('Some watches did not become current.');
      }
      await sleep(100);
    }
  };

  await post('/v1/models', { name: 'bench', entity: 'person', text: PERSON_MODEL, active: true });
  const singly = await costOf(async () => {
    for (const number of range(0, WATCHES)) {
      const { id } = await post('/v1/enquiries', {
        values: population.enquiry(number).person,
        purpose: PURPOSE,
      });
      await post('/v1/watches', { enquiry: id, mode: 'on-request', everySeconds: 31 * 86_400 });
    }
  });
  await pool.query(`UPDATE coordinator.watches SET mode = 'standing'`);
  await lookAll();

  const quiet = await costOf(lookAll);
  // Connections are closed after some idle minutes, so a long period pays for a handshake each time.
  federation.update([]);
  federation.update([joined]);
  const quietOnNewConnection = await costOf(lookAll);

  await withDatabase(siteUrl, (connection) =>
    connection.query('DELETE FROM people WHERE ctid = (SELECT ctid FROM people LIMIT 1)'),
  );
  const afterWrite = await costOf(lookAll);
  if (afterWrite.enquiries !== WATCHES || quiet.enquiries + quietOnNewConnection.enquiries !== 0) {
    throw new Error('The watches did not run just when the table had changed.');
  }

  console.log({ rows: population.rows, watches: WATCHES });
  const costs = Object.entries({ singly, afterWrite, quiet, quietOnNewConnection });
  console.table(
    costs.map(([name, cost]) => ({ name, ...cost, percent: (100 * cost.bytes) / afterWrite.bytes })),
  );
});
