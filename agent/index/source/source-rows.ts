import { type Connection, onlyRow } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { Source } from '../../mapping/source.js';
import { keyIs, keyText } from '../../mapping/source-key.js';
import type { MappedRows, RowFault, SourceRow } from '../../mapping/source-row.js';

const ROWS_PER_CHUNK = 1000;

/** A B-tree refuses an entry of more than about 2,700 bytes. */
export const MAX_KEY_BYTES = 2048;

/** The most that one UTF-16 unit takes in UTF-8. */
const MAX_BYTES_PER_UNIT = 3;

/** A view's key may be null. */
type ReadRow = SourceRow | [key: null, ...cells: unknown[]];

export interface SourceScan {
  /** Every write committed by this time is in the chunks. */
  readonly asOf: Date;
  readonly chunks: AsyncIterable<MappedRows>;
}

/** Reads the whole source as it stood at one moment. It needs the connection to itself. */
export async function scanSource(connection: Connection, source: Source): Promise<SourceScan> {
  // One cursor is one snapshot, taken once its tables are locked. That of REPEATABLE READ would be taken
  // sooner, and would find a table empty if it was truncated and filled again in between.
  await connection.query(
    'BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY; SET LOCAL cursor_tuple_fraction = 1',
  );
  const { asOf } = await onlyRow<{ asOf: Date }>(connection, 'SELECT now() AS "asOf"');
  async function* chunks(): AsyncGenerator<MappedRows> {
    for await (const rows of readChunks<ReadRow>(
      connection,
      selectAll(source),
      ROWS_PER_CHUNK,
      'read ahead',
    )) {
      yield await mapRows(source, rows);
    }
    await connection.query('COMMIT');
  }
  return { asOf, chunks: chunks() };
}

/** The rows that have these keys now. */
export async function readSourceRows(
  connection: Connection,
  source: Source,
  keys: readonly string[],
): Promise<MappedRows> {
  const { rows } = await connection.query<SourceRow>({
    text: `SELECT found.* FROM unnest($1::text[]) AS matchtree_logged (key)
           CROSS JOIN LATERAL (
             ${selectAll(source)} WHERE ${keyIs(source, 'matchtree_logged.key')} OFFSET 0
           ) AS found`,
    values: [keys],
    rowMode: 'array',
  });
  return mapRows(source, rows);
}

export function selectAll(source: Source): string {
  return `SELECT ${keyText(source)}, ${source.cells} FROM ${source.table}`;
}

async function mapRows(source: Source, rows: ReadRow[]): Promise<MappedRows> {
  if (rows.every(hasUsableKey)) {
    return source.mapRows(rows);
  }
  const { records, faults } = await source.mapRows(rows.filter(hasUsableKey));
  const keyFaults: RowFault[] = [];
  for (const row of rows) {
    const key = row[0];
    if (key === null || isTooLong(key)) {
      row[0] = '';
      // A row that a filter hides is no fault of this index.
      if (hasUsableKey(row) && isShown(await source.mapRows([row]))) {
        const problem = key === null ? 'Its key is null.' : `Its key is longer than ${MAX_KEY_BYTES} bytes.`;
        keyFaults.push({ key: key ?? '', problem });
      }
    }
  }
  return { records, faults: [...faults, ...keyFaults] };
}

function isShown({ records, faults }: MappedRows): boolean {
  return records.length + faults.length > 0;
}

function hasUsableKey(row: ReadRow): row is SourceRow {
  return row[0] !== null && !isTooLong(row[0]);
}

function isTooLong(key: string): boolean {
  return key.length * MAX_BYTES_PER_UNIT > MAX_KEY_BYTES && Buffer.byteLength(key) > MAX_KEY_BYTES;
}
