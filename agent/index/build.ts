import {
  type Connection,
  copyInto,
  type Pool,
  readChunks,
  withConnection,
} from '../../core/runtime/postgres.js';
import type { SourceRow } from '../mapping/source.js';
import { AttributeTallies } from './attribute-tallies.js';
import { dictionaryLine } from './dictionary-line.js';
import type { IndexLayout } from './layout.js';
import { type OnUnreadable, RecordEncoder, recordLine } from './record-encoder.js';
import { captureIsIntact, installTriggers } from './triggers.js';

const ROWS_PER_CHUNK = 1000;

/** Partial counts go to Postgres, which adds them up, in pieces of about this many characters. */
const TALLY_PIECE = 200_000;

export interface BuildListener {
  readonly onUnreadable: OnUnreadable;
  readonly onProgress?: ((rows: number) => void) | undefined;
}

/** Builds the index, unless the stored one was built the same way and has been kept live since. */
export async function ensureIndex(pool: Pool, layout: IndexLayout, listener: BuildListener): Promise<void> {
  await withConnection(pool, async (writer) => {
    // Held by the connection, so it is released even if this process dies.
    await writer.query(`SELECT pg_advisory_lock(hashtext('matchtree build'), $1)`, [layout.id]);
    const current = await writer.query(
      `SELECT FROM matchtree.datasets WHERE id = $1 AND fingerprint = $2 AND ${captureIsIntact(layout)}`,
      [layout.id, layout.fingerprint],
    );
    if (current.rowCount === 0) {
      // Nothing is served from an index without a fingerprint, so a build can be interrupted anywhere.
      await writer.query('UPDATE matchtree.datasets SET fingerprint = NULL WHERE id = $1', [layout.id]);
      // The triggers come first, so a write that the build's snapshot misses is in the log. One that it sees
      // may be there too, which is harmless: applying a change twice gives the same index.
      await installTriggers(writer, layout);
      const sums = AttributeTallies.empty(layout.schemes.length);
      const rows = await withConnection(pool, async (reader) => {
        const loaded = await loadRecords(reader, writer, layout, listener);
        await Promise.all([
          indexRecords(writer, layout, loaded),
          withConnection(pool, (second) => buildDictionary(reader, second, layout, loaded, sums)),
        ]);
        return loaded;
      });
      await writer.query(
        `UPDATE matchtree.datasets
         SET fingerprint = $2, rows = $3, next_row = $3, value_sums = $4, square_sums = $5 WHERE id = $1`,
        [layout.id, layout.fingerprint, rows, sums.values, sums.squares],
      );
    }
    await writer.query(`SELECT pg_advisory_unlock(hashtext('matchtree build'), $1)`, [layout.id]);
  });
}

/** Maps every source row into the records table, and leaves the values' counts in the reader's `tallies`. */
async function loadRecords(
  reader: Connection,
  writer: Connection,
  layout: IndexLayout,
  listener: BuildListener,
): Promise<number> {
  await writer.query(`
    BEGIN;
    DROP TABLE IF EXISTS ${layout.records};
    CREATE TABLE ${layout.records} (
      row integer NOT NULL,
      keys integer[] NOT NULL,
      cells text NOT NULL,
      id text COLLATE "C" NOT NULL,
      spellings text NOT NULL
    )`);
  await reader.query(`
    BEGIN;
    CREATE TEMPORARY TABLE tallies (rows integer, attribute smallint, value text COLLATE "C") ON COMMIT DROP`);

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
    for await (const chunk of readChunks<SourceRow>(reader, layout.source.selectAll, ROWS_PER_CHUNK)) {
      yield chunk.map((row) => recordLine(rows++, encoder.encode(row))).join('');
      listener.onProgress?.(rows);
      if (tallies.length > TALLY_PIECE) {
        await copyInto(reader, 'tallies', [tallies]);
        tallies = '';
      }
    }
    encoder.finish();
    await copyInto(reader, 'tallies', [tallies]);
  }
  // Frozen as they are written, or the first enquiries would each have to mark the pages that they read.
  await copyInto(writer, layout.records, recordChunks(), 'FREEZE');
  await writer.query('COMMIT');
  return rows;
}

async function indexRecords(connection: Connection, { records }: IndexLayout, rows: number): Promise<void> {
  await connection.query(`
    BEGIN;
    SET LOCAL maintenance_work_mem = '128MB';
    ALTER TABLE ${records} ADD PRIMARY KEY (row), ADD UNIQUE (id);
    ${createKeyIndex(records, rows)};
    COMMIT`);
}

/** `reader` is still in the transaction that holds `tallies`, which ends here. */
async function buildDictionary(
  reader: Connection,
  writer: Connection,
  layout: IndexLayout,
  rows: number,
  sums: AttributeTallies,
): Promise<void> {
  await writer.query(`
    BEGIN;
    DROP TABLE IF EXISTS ${layout.dictionary};
    CREATE TABLE ${layout.dictionary} (
      rows integer NOT NULL,
      attribute smallint NOT NULL,
      value text COLLATE "C" NOT NULL,
      keys integer[] NOT NULL
    )`);
  // In order, so that values which are near one another tend to share a page.
  const totals = `
    SELECT attribute, value, sum(rows)::integer FROM tallies
    GROUP BY value, attribute ORDER BY value, attribute`;
  async function* lines(): AsyncGenerator<string> {
    await reader.query(`SET LOCAL work_mem = '64MB'; SET LOCAL enable_hashagg = off`);
    for await (const chunk of readChunks<[number, string, number]>(reader, totals, ROWS_PER_CHUNK)) {
      chunk.forEach(([attribute, , count]) => sums.recount(attribute, 0, count));
      yield chunk
        .map(([attribute, value, count]) => dictionaryLine(layout, attribute, value, count))
        .join('');
    }
    await reader.query('COMMIT');
  }
  await copyInto(writer, layout.dictionary, lines(), 'FREEZE');
  await writer.query(`${createKeyIndex(layout.dictionary, rows)}; COMMIT`);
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
