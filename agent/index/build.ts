import {
  type Connection,
  copyInto,
  type Pool,
  readChunks,
  withConnection,
} from '../../core/runtime/postgres.js';
import { mapRow, type OnUnreadable } from '../mapping/map-row.js';
import type { SourceRow } from '../mapping/source.js';
import { dictionaryLine, recordLine } from './copy-lines.js';
import type { IndexLayout } from './layout.js';
import { Tally } from './tally.js';
import { installTriggers, captureIsIntact } from './triggers.js';

const ROWS_PER_CHUNK = 2000;

/** Counts are summed in memory up to this many distinct values, then passed to Postgres to finish. */
const MOST_TALLIED_VALUES = 150_000;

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
      // New triggers must not vouch for an old index, should the build be interrupted.
      await writer.query('UPDATE matchtree.datasets SET fingerprint = NULL WHERE id = $1', [layout.id]);
      await installTriggers(writer, layout);
      await withConnection(pool, (reader) => build(reader, writer, layout, listener));
    }
    await writer.query(`SELECT pg_advisory_unlock(hashtext('matchtree build'), $1)`, [layout.id]);
  });
}

/**
 * The triggers are in place first, so a write that the reader's snapshot misses is in the log. One that it
 * sees may be there too, which is harmless: applying a change twice gives the same index.
 */
async function build(
  reader: Connection,
  writer: Connection,
  layout: IndexLayout,
  listener: BuildListener,
): Promise<void> {
  const { records, dictionary, id } = layout;
  await writer.query(`
    BEGIN;
    SET LOCAL maintenance_work_mem = '256MB';
    SET LOCAL work_mem = '64MB';
    DROP TABLE IF EXISTS ${records}, ${dictionary};
    CREATE TABLE ${records} (
      row integer NOT NULL,
      keys integer[] NOT NULL,
      cells text NOT NULL,
      id text COLLATE "C" NOT NULL,
      spellings text NOT NULL
    );
    CREATE TABLE ${dictionary} (
      rows integer NOT NULL,
      attribute smallint NOT NULL,
      value text COLLATE "C" NOT NULL,
      keys integer[] NOT NULL
    )`);
  await reader.query(`
    BEGIN;
    SET LOCAL work_mem = '64MB';
    CREATE TEMPORARY TABLE tallies (attribute smallint, value text COLLATE "C", rows integer) ON COMMIT DROP`);

  let rows = 0;
  async function* recordChunks(): AsyncGenerator<string> {
    const { attributes } = layout.dataset;
    const tally = new Tally(attributes.length);
    for await (const chunk of readChunks<SourceRow>(reader, layout.source.selectAll, ROWS_PER_CHUNK)) {
      let lines = '';
      for (const sourceRow of chunk) {
        const row = mapRow(attributes, sourceRow, listener.onUnreadable);
        tally.add(row.values, 1);
        lines += recordLine(layout, rows++, row);
      }
      yield lines;
      listener.onProgress?.(rows);
      if (tally.size > MOST_TALLIED_VALUES) {
        await saveTally(reader, tally);
      }
    }
    await saveTally(reader, tally);
  }
  await copyInto(writer, records, recordChunks());
  await copyInto(writer, dictionary, dictionaryChunks(reader, layout));
  await reader.query('COMMIT');

  // Without fastupdate a write goes straight into the tree, so no lookup has a pending list to read through.
  await writer.query(`
    ALTER TABLE ${records} ADD PRIMARY KEY (row), ADD UNIQUE (id);
    CREATE INDEX ON ${records} USING gin (keys) WITH (fastupdate = off);
    CREATE INDEX ON ${dictionary} USING gin (keys) WITH (fastupdate = off)`);
  await writer.query(
    'UPDATE matchtree.datasets SET fingerprint = $2, rows = $3, next_row = $3 WHERE id = $1',
    [id, layout.fingerprint, rows],
  );
  await writer.query('COMMIT');
  await writer.query(`VACUUM (ANALYZE) ${records} (row), ${dictionary} (attribute)`);
}

function saveTally(reader: Connection, tally: Tally): Promise<void> {
  const lines = Array.from(tally.drain(), ([attribute, value, rows]) => `${attribute}\t${value}\t${rows}\n`);
  return copyInto(reader, 'tallies', [lines.join('')]);
}

async function* dictionaryChunks(reader: Connection, layout: IndexLayout): AsyncGenerator<string> {
  // In order, so that values which are near one another tend to share a page.
  const totals = `
    SELECT attribute, value, sum(rows)::integer FROM tallies
    GROUP BY attribute, value ORDER BY attribute, value`;
  for await (const chunk of readChunks<[number, string, number]>(reader, totals, ROWS_PER_CHUNK)) {
    yield chunk.map(([attribute, value, rows]) => dictionaryLine(layout, attribute, value, rows)).join('');
  }
}
