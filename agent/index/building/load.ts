import {
  type Connection,
  onlyRow,
  type Pool,
  quoteText,
  withConnection,
} from '../../../core/runtime/postgres.js';
import { copyInto, readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { MappedRows } from '../../mapping/source-row.js';
import { pollSecondsOf } from '../request.js';
import { AttributeTallies } from '../tables/attribute-tallies.js';
import { AFTER_CELL, BETWEEN_VALUES } from '../tables/cells.js';
import { dictionaryLine } from '../tables/dictionary-line.js';
import { faultLines } from '../tables/faults.js';
import type { IndexLayout } from '../tables/layout.js';
import { type OnUnreadable, RecordEncoder } from '../tables/record-encoder.js';
import { RECORD_COLUMNS, recordLine } from '../tables/record-table.js';
import { removeRepeatedKeys } from '../tables/repeated-keys.js';

const VALUES_PER_CHUNK = 1000;

/** Partial counts go to Postgres, which adds them up, in pieces of about this many characters. */
const TALLY_PIECE = 200_000;

export interface BuildListener {
  readonly onUnreadable: OnUnreadable;
  readonly onProgress?: ((rows: number) => void) | undefined;
}

export interface Loaded {
  readonly rows: number;
  readonly nextRow: number;
  readonly sums: AttributeTallies;
}

/** Creates and fills an index's tables in bulk, on `writer` and two connections of the pool. */
export function loadIndex(
  pool: Pool,
  writer: Connection,
  layout: IndexLayout,
  chunks: AsyncIterable<MappedRows>,
  listener: BuildListener,
): Promise<Loaded> {
  return withConnection(pool, async (counter) => {
    // A table without a primary key needs a replica identity, or a publication of all tables forbids deletes.
    await counter.query(`
      CREATE TEMPORARY TABLE tallies (rows integer, attribute smallint, value text COLLATE "C");
      CREATE TABLE ${layout.faults} (source_key text COLLATE "C" NOT NULL, problem text NOT NULL);
      ALTER TABLE ${layout.faults} REPLICA IDENTITY FULL`);
    const nextRow = await loadRecords(writer, counter, layout, chunks, listener);
    // A table with triggers has a unique key.
    const mayRepeat = pollSecondsOf(layout.dataset) !== undefined;
    const rows = nextRow - (mayRepeat ? await unloadRepeatedKeys(counter, layout) : 0);
    const [, sums] = await Promise.all([
      indexRecords(writer, layout, rows),
      withConnection(pool, (second) => loadDictionary(counter, second, layout, rows)),
    ]);
    return { rows, nextRow, sums };
  });
}

/** Leaves the values' counts in the counter's `tallies`. */
async function loadRecords(
  writer: Connection,
  counter: Connection,
  layout: IndexLayout,
  chunks: AsyncIterable<MappedRows>,
  listener: BuildListener,
): Promise<number> {
  let rows = 0;
  async function* recordChunks(): AsyncGenerator<string> {
    let tallies = '';
    const encoder = new RecordEncoder(
      layout.dataset.attributes,
      listener.onUnreadable,
      (attribute, value, count) => {
        tallies += `${count}\t${attribute}\t${value}\n`;
      },
    );
    for await (const { records, faults } of chunks) {
      yield records.map((record) => recordLine(rows++, encoder.encode(record))).join('');
      listener.onProgress?.(rows);
      if (faults.length > 0) {
        await copyInto(counter, layout.faults, [faultLines(faults)]);
      }
      if (tallies.length > TALLY_PIECE) {
        await copyInto(counter, 'pg_temp.tallies', [tallies]);
        tallies = '';
      }
    }
    encoder.finish();
    await copyInto(counter, 'pg_temp.tallies', [tallies]);
  }
  await writer.query(`BEGIN; CREATE TABLE ${layout.records} (${RECORD_COLUMNS})`);
  // Frozen as they are written, or the first enquiries would each have to mark the pages that they read.
  await copyInto(writer, layout.records, recordChunks(), 'FREEZE');
  await writer.query('COMMIT');
  return rows;
}

/** Gives the number of records removed. */
async function unloadRepeatedKeys(counter: Connection, { records, faults }: IndexLayout): Promise<number> {
  const { removed } = await onlyRow<{ removed: number }>(
    counter,
    `WITH ${removeRepeatedKeys(records, faults)}, uncounted AS (
       INSERT INTO pg_temp.tallies
       SELECT -1, position - 1, value
       FROM removed,
            string_to_table(cells, ${quoteText(AFTER_CELL)}) WITH ORDINALITY AS cell (text, position),
            string_to_table(cell.text, ${quoteText(BETWEEN_VALUES)}) AS value
     )
     SELECT count(*)::integer AS removed FROM removed`,
  );
  return removed;
}

async function indexRecords(
  connection: Connection,
  { records, faults }: IndexLayout,
  rows: number,
): Promise<void> {
  await connection.query(`
    BEGIN;
    SET LOCAL maintenance_work_mem = '128MB';
    ALTER TABLE ${records} ADD PRIMARY KEY (row);
    CREATE INDEX ON ${records} (source_key) WITH (deduplicate_items = off);
    -- Unlike a B-tree, it takes a key of any length.
    CREATE INDEX ON ${faults} USING spgist (source_key);
    ${createKeyIndex(records, rows)};
    COMMIT`);
}

async function loadDictionary(
  counter: Connection,
  writer: Connection,
  layout: IndexLayout,
  rows: number,
): Promise<AttributeTallies> {
  await writer.query(`
    BEGIN;
    CREATE TABLE ${layout.dictionary} (
      rows integer NOT NULL,
      attribute smallint NOT NULL,
      value text COLLATE "C" NOT NULL,
      keys integer[] NOT NULL
    );
    ALTER TABLE ${layout.dictionary} REPLICA IDENTITY FULL`);
  const sums = AttributeTallies.empty(layout.schemes.length);
  // In order, so that values which are near one another tend to share a page.
  const totals = `
    SELECT attribute, value, sum(rows)::integer FROM pg_temp.tallies
    GROUP BY value, attribute HAVING sum(rows) > 0 ORDER BY value, attribute`;
  async function* lines(): AsyncGenerator<string> {
    await counter.query(`BEGIN; SET LOCAL work_mem = '64MB'; SET LOCAL enable_hashagg = off`);
    const chunks = readChunks<[number, string, number]>(counter, totals, VALUES_PER_CHUNK, 'read ahead');
    for await (const chunk of chunks) {
      chunk.forEach(([attribute, , count]) => sums.recount(attribute, 0, count));
      yield chunk
        .map(([attribute, value, count]) => dictionaryLine(layout, attribute, value, count))
        .join('');
    }
    await counter.query('DROP TABLE pg_temp.tallies; COMMIT');
  }
  await copyInto(writer, layout.dictionary, lines(), 'FREEZE');
  await writer.query(`${createKeyIndex(layout.dictionary, rows)}; COMMIT`);
  return sums;
}

/**
 * GIN leaves its pages half empty when keys arrive in order, as they do from one large sort. Giving it memory
 * for only a part of the keys at a time makes it fill them in several passes, and the index a third smaller.
 * Without fastupdate a write goes straight into the tree, so no lookup has a pending list to read through.
 */
function createKeyIndex(table: string, rows: number): string {
  const kilobytes = Math.min(256 * 1024, Math.max(4 * 1024, Math.round(rows / 40)));
  return `
    SET LOCAL max_parallel_maintenance_workers = 0;
    SET LOCAL maintenance_work_mem = '${kilobytes}kB';
    CREATE INDEX ON ${table} USING gin (keys) WITH (fastupdate = off)`;
}
