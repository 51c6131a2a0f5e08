import { at } from '../../../core/collections/at.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { Source } from '../../mapping/source.js';
import { readSourceRows } from '../source/source-rows.js';
import { tableTree } from '../source/source-tables.js';
import type { IndexLayout } from '../tables/layout.js';
import { type OnUnreadable, RecordEncoder } from '../tables/record-encoder.js';
import { indexOutdated, stateReader } from './index-state.js';
import { IndexWriter, writerLock } from './index-writer.js';

const KEYS_PER_CHUNK = 5000;

/**
 * Applies every logged change, and returns how many keys that was.
 *
 * It is all one REPEATABLE READ transaction, so the index moves from one true state of the source table to
 * another, and never shows half of a write. It deletes exactly the entries that it could see: one whose
 * transaction commits later stays in the log, however early it was written.
 */
export async function catchUp(
  connection: Connection,
  layout: IndexLayout,
  source: Source,
  onUnreadable: OnUnreadable,
): Promise<number> {
  // Taken before the transaction, so that our snapshot dates from after any other replica's turn.
  await connection.query(`SELECT pg_advisory_lock(${writerLock(layout)})`);
  await beginOnSource(connection, source);
  if ((await stateReader(layout, { kind: 'triggers', source })(connection)) === undefined) {
    throw indexOutdated(layout);
  }

  const writer = await IndexWriter.open(connection, layout);
  const encoder = new RecordEncoder(layout.dataset.attributes, onUnreadable);
  let applied = 0;
  const logged = `SELECT DISTINCT key FROM ${layout.changes} ORDER BY key NULLS FIRST`;
  for await (const chunk of readChunks<[string | null]>(connection, logged, KEYS_PER_CHUNK)) {
    if (at(chunk, 0)[0] === null) {
      // Any row that the source holds after a TRUNCATE has its key in the log.
      await writer.clear();
    }
    const keys = chunk.flatMap(([key]) => key ?? []);
    const { records, faults } = await readSourceRows(connection, source, keys);
    const encoded = records.map((record) => encoder.encode(record));
    await writer.replaceRecords(keys, encoded);
    await writer.replaceFaults(keys, faults);
    applied += chunk.length;
  }

  if (applied > 0) {
    await connection.query(`DELETE FROM ${layout.changes}`);
    await writer.save();
  }
  await connection.query(`COMMIT; SELECT pg_advisory_unlock(${writerLock(layout)})`);
  return applied;
}

/**
 * TRUNCATE empties a table even for an earlier snapshot. Reading the table keeps it off from then on, and if
 * one slipped in first, we begin again. LOCK would be simpler, but needs the right to read every column.
 */
async function beginOnSource(connection: Connection, source: Source): Promise<void> {
  for (;;) {
    await connection.query(`BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM ${source.table} LIMIT 0`);
    const replaced = await connection.query(
      `SELECT FROM pg_class
       WHERE oid = ANY (ARRAY(${tableTree(source)})) AND relfilenode <> pg_relation_filenode(oid)`,
    );
    if (replaced.rowCount === 0) {
      return;
    }
    await connection.query('ROLLBACK');
  }
}
