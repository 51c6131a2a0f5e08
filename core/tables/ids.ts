import { at } from '../collections/at.js';
import { badInput } from '../runtime/errors.js';
import { HashList, hashText } from './repeated-hashes.js';
import type { Table, TableRow } from './table.js';

/** Bounds memory when most ids repeat, as in a file that was appended to itself. */
const SUSPECTS_A_PASS = 10_000;

/** An id is a primary key, and an entry of a Postgres B-tree holds about 2,700 bytes. */
const MAX_ID_BYTES = 2048;

/** A row's id: its cell in the id column or, without one, its number from 1. `ordinal` counts from 0. */
export function idReader(column: number | undefined): (row: TableRow, ordinal: number) => string {
  if (column === undefined) {
    return (_row, ordinal) => String(ordinal + 1);
  }
  return (row) => at(row.cells, column);
}

/** Checks that every row has an id of its own, and counts the rows. `visit` sees each row once. */
export async function checkIds(
  table: Table,
  column: number | undefined,
  visit?: (row: TableRow) => void,
): Promise<number> {
  const hashes = new HashList();
  let rowCount = 0;

  for await (const rows of table.rows()) {
    for (const row of rows) {
      if (column !== undefined) {
        hashes.add(hashText(usableId(table, column, row)));
      }
      visit?.(row);
    }
    rowCount += rows.length;
  }

  if (column !== undefined) {
    for (const suspects of hashes.repeats(SUSPECTS_A_PASS)) {
      await assertDistinct(table, column, suspects);
    }
  }
  return rowCount;
}

function usableId(table: Table, column: number, row: TableRow): string {
  const id = at(row.cells, column);
  if (id.trim() === '') {
    throw badInput(
      `${table.path}:${row.line}: the id in column "${at(table.columns, column)}" is empty. ` +
        'Fill it in, or name another column with --id.',
    );
  }
  if (id.includes('\0')) {
    throw badInput(
      `${table.path}:${row.line}: the id in column "${at(table.columns, column)}" holds a NUL character, ` +
        'which Postgres cannot store. Remove it, or name another column with --id.',
    );
  }
  const bytes = Buffer.byteLength(id);
  if (bytes > MAX_ID_BYTES) {
    throw badInput(
      `${table.path}:${row.line}: the id in column "${at(table.columns, column)}" is ${bytes} bytes long, ` +
        `and the limit is ${MAX_ID_BYTES}. Shorten it, or name another column with --id.`,
    );
  }
  return id;
}

/** Different ids can share a hash, so only the ids themselves prove a duplicate. */
async function assertDistinct(table: Table, column: number, suspects: ReadonlySet<number>): Promise<void> {
  const lineById = new Map<string, number>();

  for await (const rows of table.rows()) {
    for (const row of rows) {
      const id = at(row.cells, column);
      if (!suspects.has(hashText(id))) {
        continue;
      }

      const earlierLine = lineById.get(id);
      if (earlierLine !== undefined) {
        throw badInput(
          `${table.path}:${row.line}: duplicate id ${JSON.stringify(id)} in column ` +
            `"${at(table.columns, column)}", on lines ${earlierLine} and ${row.line}. ` +
            'Give each row its own id, or name another column with --id.',
        );
      }
      // A cell is a slice that keeps its whole chunk of the file in memory; a copy lets the chunk go.
      lineById.set(structuredClone(id), row.line);
    }
  }
}
