import { openByteSource } from './byte-source.js';
import { openDelimitedTable } from './delimited-table.js';
import type { Table, TableOptions } from './table.js';

/** Reads a user's file as far as its columns. A fault in a row is thrown when `rows` reaches it. */
export async function openTable(path: string, options: TableOptions = {}): Promise<Table> {
  const source = await openByteSource(path);
  return openDelimitedTable(source, options);
}
