import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject } from 'vitest';
import { openTable } from '../../../core/tables/open-table.js';
import type { Table, TableOptions } from '../../../core/tables/table.js';

/** A path named people.csv in a folder of its own. */
export function freshPath() {
  return join(mkdtempSync(join(inject('scratch'), 'case-')), 'people.csv');
}

export function fileOf(content: string | Buffer) {
  const path = freshPath();
  writeFileSync(path, content);
  return path;
}

export async function contentsOf(table: Table) {
  const rows = [];
  for await (const chunk of table.rows()) {
    rows.push(...chunk);
  }
  return {
    columns: table.columns,
    cells: rows.map((row) => row.cells),
    lines: rows.map((row) => row.line),
    notices: table.notices,
  };
}

export async function read(content: string | Buffer, options?: TableOptions) {
  return contentsOf(await openTable(fileOf(content), options));
}

export function badInputLike(message: RegExp) {
  return { code: 'bad-input', message: expect.stringMatching(message) };
}
