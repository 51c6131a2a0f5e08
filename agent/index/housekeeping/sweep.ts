import type { Connection } from '../../../core/runtime/postgres.js';
import { IS_NEWER_INDEX } from '../../store/version.js';
import { WAIT_BRIEFLY } from '../source/brief-locks.js';
import { tablesOf } from '../tables/layout.js';
import { IS_LEASED } from './leases.js';

export interface UnusedIndex {
  readonly id: number;
  readonly dataset: string;
  readonly rowFilter: string | null;
  readonly isBuilt: boolean;
}

export async function findUnused(connection: Connection): Promise<UnusedIndex[]> {
  const { rows } = await connection.query<UnusedIndex>(
    `SELECT id, dataset, row_filter AS "rowFilter", stage = 'built' AS "isBuilt"
     FROM matchtree.indexes WHERE (stage = 'retired' OR NOT ${IS_LEASED}) AND NOT ${IS_NEWER_INDEX} ORDER BY id`,
  );
  return rows;
}

/**
 * Drops an index and its triggers, unless a replica has taken it up meanwhile. Each step is a transaction of its
 * own, so that the source is locked only for an instant. One that finds a table busy can be repeated later.
 */
export async function dropIfUnused(connection: Connection, id: number): Promise<void> {
  await connection.query(`
    BEGIN ISOLATION LEVEL READ COMMITTED;
    ${WAIT_BRIEFLY};
    SELECT FROM matchtree.indexes WHERE id = ${id} FOR UPDATE`);
  const retired = await connection.query(
    `UPDATE matchtree.indexes SET stage = 'retired' WHERE id = $1 AND (stage = 'retired' OR NOT ${IS_LEASED})`,
    [id],
  );
  await connection.query('COMMIT');
  if (retired.rowCount === 0) {
    return;
  }
  // DROP TRIGGER is for the table's owner. Dropping our own function takes the triggers with it.
  await connection.query(`${WAIT_BRIEFLY}; DROP FUNCTION IF EXISTS matchtree.capture_${id}() CASCADE`);
  const { records, dictionary, faults, changes } = tablesOf(id);
  await connection.query(`
    ${WAIT_BRIEFLY};
    DROP TABLE IF EXISTS ${records}, ${dictionary}, ${faults}, ${changes};
    DELETE FROM matchtree.indexes WHERE id = ${id}`);
}
