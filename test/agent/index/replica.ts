import { onTestFinished } from 'vitest';
import { Indexes } from '../../../agent/index/indexes.js';
import { spellingsAt } from '../../../agent/index/tables/cells.js';
import { Records } from '../../../agent/query/records.js';
import { PEOPLE } from '../../support/small-site.js';

export const whole = (dataset = PEOPLE) => ({ dataset, rowFilter: undefined });

/** The surnames in the small table. */
export const FOUR = { 1: 'Lovelace', 2: 'Lovelaze', 3: 'Hopper', 4: 'Turing' };

/** One replica's indexes, without a server in front. They are stopped when the test ends. */
export async function startReplica(databaseUrl: string, requests = [whole()]) {
  const logged: string[] = [];
  const built: number[] = [];
  const indexes = await Indexes.start({
    databaseUrl,
    streams: 4,
    statementTimeoutMs: 60_000,
    log: (message) => logged.push(message),
    onUnreadable: () => undefined,
    onProgress: (rows) => built.push(rows),
  });
  onTestFinished(() => indexes.stop());
  await indexes.want(requests);

  const read = ({ dataset, rowFilter } = requests[0]) =>
    indexes.serving(dataset.name, rowFilter).withSnapshot(async (snapshot) => {
      const { rows, sums, lastChange, asOf } = snapshot;
      return { rows, sums, lastChange, asOf, surnames: await surnamesIn(snapshot) };
    });
  /** Or the reason for a refusal, so that it never passes for an empty index. */
  const surnames = (request = requests[0]) =>
    read(request).then(
      (content) => content.surnames,
      (error) => error.message,
    );
  return { indexes, logged, built, read, surnames, status: () => indexes.status()[0] };
}

export async function surnamesIn(snapshot) {
  const attribute = snapshot.layout.dataset.attributes.findIndex(({ name }) => name === 'surname');
  const records = new Records(snapshot);
  const rows: number[] = [];
  await records.readAll((row) => rows.push(row));
  const stored = await records.wholeOf(rows);
  return Object.fromEntries(
    stored.map(({ id, cells, spellings }) => [id, spellingsAt(spellings, cells, attribute).join()]),
  );
}

/** The numbers in the names of the indexes' tables, functions and triggers. */
export async function indexesInCatalog(pool) {
  const { rows } = await pool.query(`
    SELECT DISTINCT substring(name FROM '_(\\d+)$')::integer AS id FROM (
      SELECT tablename FROM pg_tables WHERE schemaname = 'matchtree'
      UNION SELECT proname FROM pg_proc WHERE pronamespace = 'matchtree'::regnamespace
      UNION SELECT tgname FROM pg_trigger WHERE NOT tgisinternal
    ) AS objects (name) WHERE name ~ '_\\d+$' ORDER BY id`);
  return rows.map(({ id }) => id);
}

/** Every schema, relation, function, trigger and type, but for Postgres's own temporary schemas. */
export async function catalogOf(pool) {
  const { rows } = await pool.query(`
    SELECT 'schema ' || nspname AS name FROM pg_namespace WHERE nspname NOT LIKE 'pg\\_%temp\\_%'
    UNION ALL SELECT 'relation ' || relname FROM pg_class WHERE oid >= 16384
    UNION ALL SELECT 'function ' || proname FROM pg_proc WHERE oid >= 16384
    UNION ALL SELECT 'type ' || typname FROM pg_type WHERE oid >= 16384
    UNION ALL SELECT 'trigger ' || tgname FROM pg_trigger
    ORDER BY name`);
  return rows.map(({ name }) => name);
}
