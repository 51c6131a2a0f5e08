import {
  type Connection,
  createPool,
  type Pool,
  withConnection,
  withDatabase,
} from '../../../core/runtime/postgres.js';
import type { DatasetDefinition } from '../../mapping/dataset.js';
import type { Source } from '../../mapping/source.js';
import type { Leases } from '../housekeeping/leases.js';
import { fingerprintOf, type IndexRequest, pollSecondsOf } from '../request.js';
import { isBusy } from '../source/brief-locks.js';
import { scanSource } from '../source/source-rows.js';
import { installTriggers } from '../source/triggers.js';
import { type IndexLayout, layoutOf, tablesOf } from '../tables/layout.js';
import { differingKeys, RECORD_CONTENT } from '../tables/record-table.js';
import { findBuilt, registerIndex } from '../tables/stored-indexes.js';
import { type BuildListener, loadIndex } from './load.js';

const BUILD_POOL = { connections: 3, waitMs: 60_000, settings: { jit: 'off' } };

export interface Build extends BuildListener {
  readonly databaseUrl: string;
  readonly leases: Leases;
  readonly request: IndexRequest;
  /** The request's dataset, settled against its table. */
  readonly dataset: DatasetDefinition;
  readonly source: Source;
  /** The built indexes of this very request that were found unfit to serve. */
  readonly outdated: readonly number[];
  readonly signal: AbortSignal;
}

export type BuildOutcome =
  /** The caller has the lease. */
  | { readonly kind: 'built'; readonly id: number }
  /** Another replica is building it, or just has. */
  | { readonly kind: 'elsewhere' }
  /** A long transaction on the source keeps the triggers out for now. */
  | { readonly kind: 'table busy' };

/** Builds a new index for the request. Nothing serves one until it is whole, so this may be cut off anywhere. */
export async function buildIndex(build: Build): Promise<BuildOutcome> {
  build.signal.throwIfAborted();
  // Connections of its own: closing them gives up the turn, and the memory that their sorts took.
  const pool = createPool(build.databaseUrl, { ...BUILD_POOL, signal: build.signal });
  try {
    return await withConnection(pool, async (writer) =>
      (await takeTurn(writer, build)) ? buildInTurn(pool, writer, build) : { kind: 'elsewhere' },
    );
  } finally {
    await pool.end();
  }
}

async function takeTurn(connection: Connection, { request, outdated }: Build): Promise<boolean> {
  const locked = await connection.query(
    `SELECT WHERE pg_try_advisory_lock(hashtextextended('matchtree build ' || $1, 0))`,
    [fingerprintOf(request)],
  );
  const { own } = await findBuilt(connection, request);
  return locked.rowCount === 1 && own.every(({ id }) => outdated.includes(id));
}

async function buildInTurn(pool: Pool, writer: Connection, build: Build): Promise<BuildOutcome> {
  const { request, dataset, source, leases } = build;
  await writer.query('BEGIN ISOLATION LEVEL READ COMMITTED');
  const layout = layoutOf(await registerIndex(writer, request, dataset), { ...request, dataset });
  try {
    await leases.takeNew(writer, layout.id);
    // The triggers come first, so a write that the scan misses is in the log. One that it sees may be there
    // too, which is harmless: applying a change twice gives the same index.
    if (pollSecondsOf(request.dataset) === undefined) {
      await installTriggers(writer, layout, source);
    }
    await writer.query('COMMIT');
    await fill(pool, writer, layout, build);
    return { kind: 'built', id: layout.id };
  } catch (error) {
    leases.release(layout.id);
    if (isBusy(error)) {
      return { kind: 'table busy' };
    }
    throw error;
  }
}

async function fill(pool: Pool, writer: Connection, layout: IndexLayout, build: Build): Promise<void> {
  const { dataset } = layout;
  const { asOf, rows, nextRow, sums } = await withDatabase(
    dataset.sourceUrl ?? build.databaseUrl,
    async (reader) => {
      const scan = await scanSource(reader, build.source);
      return { asOf: scan.asOf, ...(await loadIndex(pool, writer, layout, scan.chunks, build)) };
    },
    build.signal,
  );
  const [previous] = build.outdated;
  if (previous !== undefined) {
    await keepLastChange(writer, layout, previous);
  }
  await writer.query(
    `UPDATE matchtree.indexes
     SET stage = 'built', rows = $2, next_row = $3, value_sums = $4, square_sums = $5, as_of = $6,
         polled_at = now(), unmappable_rows = (SELECT count(*) FROM ${layout.faults})
     WHERE id = $1 AND stage = 'building'`,
    [layout.id, rows, nextRow, sums.values, sums.squares, pollSecondsOf(dataset) === undefined ? null : asOf],
  );
}

/** A rebuild that finds the same records is no change, or it would tell a partner of changes to hidden rows. */
async function keepLastChange(connection: Connection, layout: IndexLayout, previous: number): Promise<void> {
  const { records } = tablesOf(previous);
  const present = await connection.query('SELECT WHERE to_regclass($1) IS NOT NULL', [records]);
  if (present.rowCount === 1) {
    await connection.query(`
      UPDATE matchtree.indexes AS new SET last_change = old.last_change, edition = old.edition
      FROM matchtree.indexes AS old
      WHERE new.id = ${layout.id} AND old.id = ${previous}
        AND NOT EXISTS (${differingKeys(layout.records, records, RECORD_CONTENT)})`);
  }
}
