import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import { range } from '../../core/collections/range.js';
import { type Connection, createDatabase, withDatabase } from '../../core/runtime/postgres.js';
import { copyInto } from '../../core/runtime/postgres-bulk.js';
import type { Population } from '../../core/synthetic/population.js';
import { startLocalSite } from '../../deploy/local/local-site.js';
import { copyLines, createTable, datasetOf, rowOf } from '../support/generated-people.js';
import type { Coordinator } from './coordinator-process.js';
import { percentile, timed } from './statistics.js';

const BULK_ROWS = 100_000;
const SINGLE_INSERTS = 2000;
const BULK_REPEATS = 3;
const TABLES = ['plain', 'captured'] as const;

/**
 * What the triggers add to the organisation's own writes: two equal tables, one captured, written in turn.
 * They have only a primary key, so that no other index hides the cost. The agent is stopped meanwhile.
 */
export async function measureTriggers(serverUrl: string, population: Population) {
  const url = await createDatabase(serverUrl, 'triggers');
  return withDatabase(url, async (connection) => {
    for (const table of TABLES) {
      await connection.query(`${createTable(table)}; ALTER TABLE ${table} ADD PRIMARY KEY (id)`);
    }
    const quiet = { log: console.error, onUnreadable: () => undefined };
    const { agent } = await startLocalSite({
      site: 'triggers',
      databaseUrl: url,
      datasets: [datasetOf('captured')],
      ...quiet,
    });
    await agent.stop();

    const lines = copyLines(population, 0, BULK_ROWS);
    const placeholders = range(1, 10).map((number) => `$${number}`);
    const insert = (table: string, turn: number) =>
      connection.query({
        name: table,
        text: `INSERT INTO ${table} VALUES (${placeholders.join(', ')})`,
        values: rowOf(population, turn).with(0, String(BULK_ROWS + turn)),
      });
    return {
      bulkRows: BULK_ROWS,
      copyMs: await inTurns(
        BULK_REPEATS,
        (table) => copyInto(connection, table, [lines]),
        (table) => empty(connection, table),
      ),
      updateMs: await inTurns(BULK_REPEATS, (table) =>
        connection.query(`UPDATE ${table} SET phone = reverse(phone)`),
      ),
      singleInsertMs: await inTurns(SINGLE_INSERTS, insert),
    };
  });
}

function empty(connection: Connection, table: string) {
  return connection.query(`TRUNCATE ${table}`);
}

/** The median time of a write to each table. */
async function inTurns(
  turns: number,
  write: (table: string, turn: number) => Promise<unknown>,
  prepare?: (table: string) => Promise<unknown>,
) {
  const times = { plain: [] as number[], captured: [] as number[] };
  for (const turn of range(0, turns)) {
    for (const table of TABLES) {
      await prepare?.(table);
      times[table].push((await timed(() => write(table, turn))).ms);
    }
  }
  return { plain: percentile(times.plain, 50), captured: percentile(times.captured, 50) };
}

/** Gives 100,000 people new phones in one statement, and at once enquires about one of them. */
export async function measureCatchUp(
  url: string,
  population: Population,
  coordinator: Coordinator,
  site: SiteAddress,
) {
  const step = Math.floor(population.rows / BULK_ROWS);
  const newPhone = `'2' || lpad((id::bigint * 7919 % 1000000000)::text, 9, '0')`;
  const { rows } = await withDatabase(url, async (connection) => {
    await connection.query(`UPDATE people SET phone = ${newPhone} WHERE id % ${step} = 0`);
    return connection.query<{ phone: string }>('SELECT phone FROM people WHERE id = $1', [step]);
  });
  const { phone } = rows[0]!;

  const person = { ...population.row(step), phone };
  const [hurried, patient] = await coordinator.run('withDeadlines', {
    site,
    person,
    timeoutsMs: [500, 600_000],
  });
  for (const { status, matches } of [hurried!, patient!]) {
    const isCurrent = matches.some(({ id, record }) => id === String(step) && record.phone?.[0] === phone);
    if (status === 'complete' && !isCurrent) {
      throw new Error('An enquiry got a stale answer while the index caught up.');
    }
  }
  return {
    updatedRows: BULK_ROWS,
    seconds: patient!.ms / 1000,
    withLongDeadline: patient!.status,
    withHalfSecondDeadline: hurried!.status,
  };
}
