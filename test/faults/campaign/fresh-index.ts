import { expect } from 'vitest';
import { loadSiteConfig } from '../../../agent/config/load-config.js';
import { Indexes } from '../../../agent/index/indexes.js';
import { tablesOf } from '../../../agent/index/tables/layout.js';
import { indexRequestsOf } from '../../../agent/settings.js';
import type { Pool } from '../../../core/runtime/postgres.js';
import { until } from '../../support/processes.js';
import { insertRows, type Row, TABLES } from './people.js';
import type { Rig } from './rig.js';

export async function liveIndex(pool: Pool) {
  const { rows } = await pool.query(`SELECT max(id) AS id FROM matchtree.indexes WHERE stage = 'built'`);
  return { id: rows[0].id, ...tablesOf(rows[0].id) };
}

/** All that it stores but its row numbers, once the agent has applied the log. Nothing may be writing. */
export async function readIndex(pool: Pool) {
  const { id, records, dictionary, faults, changes } = await liveIndex(pool);
  await until(async () => expect((await pool.query(`SELECT FROM ${changes}`)).rowCount).toBe(0));
  const { rows } = await pool.query(`
    SELECT ('record', source_key, part, cells, spellings, keys)::text AS line FROM ${records}
    UNION ALL SELECT ('value', attribute, value, rows, keys)::text FROM ${dictionary}
    UNION ALL SELECT ('fault', source_key, problem)::text FROM ${faults}
    UNION ALL SELECT ('totals', rows, unmappable_rows, value_sums, square_sums)::text
      FROM matchtree.indexes WHERE id = ${id}`);
  return rows.map(({ line }) => line).sort();
}

/** Builds an index of these rows in a database of its own, with the site's mapping. */
export async function buildFresh({ fresh, folder }: Rig, rows: readonly Row[]) {
  await fresh.pool.query(
    `DROP SCHEMA IF EXISTS matchtree CASCADE; DROP TABLE IF EXISTS people, writes; ${TABLES}`,
  );
  await insertRows(fresh.pool, rows);
  const { settings } = await loadSiteConfig(folder.siteDirectory);
  const quiet = { log: () => {}, onUnreadable: () => {} };
  const indexes = await Indexes.start({
    databaseUrl: fresh.url,
    streams: 1,
    statementTimeoutMs: 60_000,
    ...quiet,
  });
  await indexes.want(indexRequestsOf(settings)).finally(() => indexes.stop());
  return readIndex(fresh.pool);
}
