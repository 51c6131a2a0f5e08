import { groupBy } from '../../../core/collections/group-by.js';
import { type Connection, onlyRow } from '../../../core/runtime/postgres.js';
import { copyInto } from '../../../core/runtime/postgres-bulk.js';
import type { RowFault } from '../../mapping/source.js';
import { AttributeTallies } from '../tables/attribute-tallies.js';
import { faultLines } from '../tables/faults.js';
import type { IndexLayout } from '../tables/layout.js';
import type { EncodedRecord } from '../tables/record-encoder.js';
import { recordLine } from '../tables/record-table.js';
import { updateDictionary } from './dictionary-update.js';
import { Tally } from './tally.js';

interface Totals {
  rows: number;
  nextRow: number;
  unmappableRows: number;
}

type StoredRecord = Omit<EncodedRecord, 'keys'> & { readonly row: number };

/** The arguments of the advisory lock that makes replicas take turns at changing an index. */
export function writerLock({ id }: IndexLayout): string {
  return `hashtext('matchtree index'), ${id}`;
}

/** Changes a built index, within the caller's transaction and under its `writerLock`. */
export class IndexWriter {
  /** A write to a hidden row, or to a column that is not read, must not move the time of the last change. */
  private hasChanged = false;

  private constructor(
    private readonly connection: Connection,
    private readonly layout: IndexLayout,
    private readonly totals: Totals,
    private sums: AttributeTallies,
  ) {}

  static async open(connection: Connection, layout: IndexLayout): Promise<IndexWriter> {
    // Left to choose, Postgres would read whole tables once for each chunk of keys.
    await connection.query('SET LOCAL enable_seqscan = off');
    const { values, squares, ...totals } = await onlyRow<Totals & { values: number[]; squares: number[] }>(
      connection,
      `SELECT rows, next_row AS "nextRow", unmappable_rows AS "unmappableRows",
              value_sums AS values, square_sums AS squares
       FROM matchtree.indexes WHERE id = $1`,
      [layout.id],
    );
    return new IndexWriter(connection, layout, totals, new AttributeTallies(values, squares));
  }

  async clear(): Promise<void> {
    const { records, dictionary, faults, schemes } = this.layout;
    // Unlike TRUNCATE, DELETE leaves open snapshots whole.
    await this.connection.query(`DELETE FROM ${records}; DELETE FROM ${dictionary}; DELETE FROM ${faults}`);
    this.hasChanged ||= this.totals.rows > 0;
    this.totals.rows = 0;
    this.totals.unmappableRows = 0;
    this.sums = AttributeTallies.empty(schemes.length);
  }

  /** Makes `current` the only records of the source rows with these keys. */
  async replaceRecords(keys: readonly string[], current: readonly EncodedRecord[]): Promise<void> {
    const { connection, layout, totals } = this;
    const { rows: stored } = await connection.query<StoredRecord>(
      `SELECT row, source_key AS "sourceKey", part, cells, spellings
       FROM ${layout.records} WHERE source_key = ANY ($1)`,
      [keys],
    );
    const unmatched = groupBy(stored, contentOf);
    const added = current.filter((record) => unmatched.get(contentOf(record))?.pop() === undefined);
    const removed = [...unmatched.values()].flat();
    if (added.length + removed.length === 0) {
      return;
    }

    const tally = new Tally(layout.schemes.length);
    removed.forEach(({ cells }) => tally.add(cells, -1));
    added.forEach(({ cells }) => tally.add(cells, 1));
    const freedRows = removed.map(({ row }) => row);
    await connection.query(`DELETE FROM ${layout.records} WHERE row = ANY ($1)`, [freedRows]);
    const lines = added.map((record, position) =>
      recordLine(freedRows[position] ?? totals.nextRow++, record),
    );
    await copyInto(connection, layout.records, [lines.join('')]);
    await updateDictionary(connection, layout, tally, this.sums);
    totals.rows += added.length - removed.length;
    this.hasChanged = true;
  }

  /** Makes `current` the only faults of the source rows with these keys. */
  async replaceFaults(keys: readonly string[], current: readonly RowFault[]): Promise<void> {
    const { connection, layout, totals } = this;
    if (totals.unmappableRows > 0) {
      const mended = await connection.query(`DELETE FROM ${layout.faults} WHERE source_key = ANY ($1)`, [
        keys,
      ]);
      totals.unmappableRows -= mended.rowCount ?? 0;
    }
    if (current.length > 0) {
      await copyInto(connection, layout.faults, [faultLines(current)]);
      totals.unmappableRows += current.length;
    }
  }

  async save(): Promise<void> {
    const { rows, nextRow, unmappableRows } = this.totals;
    await this.connection.query(
      `UPDATE matchtree.indexes
       SET rows = $2, next_row = $3, unmappable_rows = $4, value_sums = $5, square_sums = $6,
           last_change = CASE WHEN $7 THEN now() ELSE last_change END,
           edition = CASE WHEN $7 THEN gen_random_uuid() ELSE edition END
       WHERE id = $1`,
      [this.layout.id, rows, nextRow, unmappableRows, this.sums.values, this.sums.squares, this.hasChanged],
    );
  }
}

function contentOf({ sourceKey, part, cells, spellings }: Omit<EncodedRecord, 'keys'>): string {
  return JSON.stringify([sourceKey, part, cells, spellings]);
}
