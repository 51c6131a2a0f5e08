import { type Connection, describeFault, withDatabase } from '../../../core/runtime/postgres.js';
import { copyInto, readChunks } from '../../../core/runtime/postgres-bulk.js';
import { inspectSource } from '../../mapping/source.js';
import { scanSource } from '../source/source-rows.js';
import { faultLines } from '../tables/faults.js';
import type { IndexLayout } from '../tables/layout.js';
import { type EncodedRecord, RecordEncoder } from '../tables/record-encoder.js';
import { differingKeys, RECORD_COLUMNS, RECORD_CONTENT, recordLine } from '../tables/record-table.js';
import { removeRepeatedKeys } from '../tables/repeated-keys.js';
import { IndexWriter, writerLock } from './index-writer.js';

const KEYS_PER_CHUNK = 2000;

export interface Polling {
  readonly url: string;
  readonly seconds: number;
  readonly signal: AbortSignal;
}

/**
 * Moves the index to the source's present state in one transaction, unless a replica is doing so or lately has.
 * A failure is stored with the index, for every replica to report, and leaves its rows as they were.
 */
export async function pollIfDue(
  connection: Connection,
  layout: IndexLayout,
  polling: Polling,
): Promise<void> {
  await connection.query('BEGIN ISOLATION LEVEL READ COMMITTED');
  if (await takeTurn(connection, layout, polling.seconds)) {
    let fault: string | undefined;
    await connection.query('SAVEPOINT unpolled');
    try {
      await poll(connection, layout, polling);
    } catch (error) {
      polling.signal.throwIfAborted();
      fault = describeFault(error);
      await connection.query('ROLLBACK TO unpolled');
    }
    await connection.query(
      'UPDATE matchtree.indexes SET polled_at = clock_timestamp(), poll_fault = $2 WHERE id = $1',
      [layout.id, fault],
    );
  }
  await connection.query('COMMIT');
}

async function takeTurn(connection: Connection, layout: IndexLayout, seconds: number): Promise<boolean> {
  const locked = await connection.query(`SELECT WHERE pg_try_advisory_xact_lock(${writerLock(layout)})`);
  const due = await connection.query(
    'SELECT FROM matchtree.indexes WHERE id = $1 AND polled_at + make_interval(secs => $2) <= now()',
    [layout.id, seconds],
  );
  return locked.rowCount === 1 && due.rowCount === 1;
}

async function poll(connection: Connection, layout: IndexLayout, { url, signal }: Polling): Promise<void> {
  const asOf = await withDatabase(url, (reader) => stageSource(reader, connection, layout), signal);
  await connection.query(`
    WITH ${removeRepeatedKeys('pg_temp.polled_records', 'pg_temp.polled_faults')} SELECT;
    ANALYZE pg_temp.polled_records, pg_temp.polled_faults`);
  await applyFaults(connection, layout);
  await applyRecords(connection, layout);
  await connection.query('UPDATE matchtree.indexes SET as_of = $2 WHERE id = $1', [layout.id, asOf]);
}

/** Maps the whole source into temporary tables, so that Postgres does the comparing and memory stays flat. */
async function stageSource(reader: Connection, writer: Connection, layout: IndexLayout): Promise<Date> {
  // Each time anew, so that a view may be replaced or a table reloaded under the same name.
  const source = await inspectSource(reader, layout.dataset, layout.rowFilter);
  await writer.query(`
    CREATE TEMPORARY TABLE polled_records (${RECORD_COLUMNS}) ON COMMIT DROP;
    CREATE TEMPORARY TABLE polled_faults (LIKE ${layout.faults}) ON COMMIT DROP`);
  // The build reported the unreadable values, and every poll would report them again.
  const encoder = new RecordEncoder(layout.dataset.attributes, () => undefined);
  const { asOf, chunks } = await scanSource(reader, source);
  for await (const { records, faults } of chunks) {
    const lines = records.map((record) => recordLine(0, encoder.encode(record)));
    await copyInto(writer, 'pg_temp.polled_records', [lines.join('')]);
    if (faults.length > 0) {
      await copyInto(writer, 'pg_temp.polled_faults', [faultLines(faults)]);
    }
  }
  return asOf;
}

async function applyFaults(connection: Connection, { id, faults }: IndexLayout): Promise<void> {
  await connection.query(`
    WITH changed AS (${differingKeys('pg_temp.polled_faults', faults, 'problem')}),
    mended AS (DELETE FROM ${faults} WHERE source_key IN (TABLE changed))
    INSERT INTO ${faults} SELECT * FROM pg_temp.polled_faults WHERE source_key IN (TABLE changed);
    UPDATE matchtree.indexes SET unmappable_rows = (SELECT count(*) FROM ${faults}) WHERE id = ${id}`);
}

async function applyRecords(connection: Connection, layout: IndexLayout): Promise<void> {
  const differences = `
    SELECT source_key, coalesce(json_agg(json_build_object(
             'sourceKey', source_key, 'part', part, 'cells', cells, 'spellings', spellings,
             'keys', array_to_string(keys, ',')
           )) FILTER (WHERE cells IS NOT NULL), '[]')
    FROM (${differingKeys('pg_temp.polled_records', layout.records, RECORD_CONTENT)}) AS changed
    LEFT JOIN pg_temp.polled_records USING (source_key)
    GROUP BY source_key`;
  // Opened only once the cursor is planned, since it turns off the whole-table reads that the comparison needs.
  let writer: IndexWriter | undefined;
  for await (const chunk of readChunks<[string, EncodedRecord[]]>(connection, differences, KEYS_PER_CHUNK)) {
    writer ??= await IndexWriter.open(connection, layout);
    await writer.replaceRecords(
      chunk.map(([key]) => key),
      chunk.flatMap(([, records]) => records),
    );
  }
  await writer?.save();
}
