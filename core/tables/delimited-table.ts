import { badInput, type MatchtreeError } from '../runtime/errors.js';
import type { ByteSource } from './byte-source.js';
import { readText } from './decoding.js';
import { chooseEncoding } from './encoding.js';
import { namedWidth } from './header.js';
import { detectLayout, type Layout } from './layout.js';
import { MAX_ROW_CHARACTERS } from './lines.js';
import { assertLinesWithinLimit, isBlankRow, readRawRows } from './raw-rows.js';
import { describeSeparator, parseSeparator } from './separator.js';
import type { Table, TableOptions, TableRow } from './table.js';

/** The layout is judged from this much of the file. */
const START_CHARACTERS = MAX_ROW_CHARACTERS / 10;

export async function openDelimitedTable(source: ByteSource, options: TableOptions): Promise<Table> {
  const { path } = source;
  const separator = options.separator === undefined ? undefined : parseSeparator(options.separator);
  const encoding = await chooseEncoding(source, options.encoding);

  const start = await readStart(readText(source, encoding.name));
  assertLinesWithinLimit(path, start, 1);
  const layout = detectLayout(path, start, separator);
  if (layout === undefined) {
    return refuseHeaderless(path, readRawRows(path, readText(source, encoding.name), separator ?? ','));
  }

  const { columns, notices } = nameColumns(path, layout.header);
  return {
    path,
    columns,
    notices: [...encoding.notices, ...layout.notices, ...notices],
    async *rows() {
      for await (const rawRows of readRawRows(path, readText(source, encoding.name), layout.separator)) {
        const rows = rawRows
          .filter((row) => row.line > layout.header.line && !isBlankRow(row))
          .map((row) => fitToColumns(path, layout, columns.length, row));
        if (rows.length > 0) {
          yield rows;
        }
      }
    },
  };
}

async function readStart(blocks: AsyncIterable<string>): Promise<string> {
  let start = '';
  for await (const block of blocks) {
    start += block;
    if (start.length >= START_CHARACTERS) {
      break;
    }
  }
  return start;
}

/** Reads on, because a quote that is left open in the first row explains more than "no header" would. */
async function refuseHeaderless(path: string, chunks: AsyncIterable<readonly TableRow[]>): Promise<never> {
  for await (const rows of chunks) {
    const row = rows.find((candidate) => candidate.line > 1 && !isBlankRow(candidate));
    if (row !== undefined) {
      throw badInput(
        `${path}:${row.line}: no header comes near the top of the file. Remove what is above it.`,
      );
    }
  }
  throw badInput(`${path}: the file is empty. It needs a line of column names, then a line for each record.`);
}

function nameColumns(path: string, header: TableRow): { columns: string[]; notices: string[] } {
  const positions = new Map<string, number>();
  const notices: string[] = [];

  for (const [index, cell] of header.cells.slice(0, namedWidth(header)).entries()) {
    const position = index + 1;
    let name = cell.trim();
    if (name === '') {
      name = `column_${position}`;
      notices.push(`${path}:${header.line}: column ${position} has no name, so it is called "${name}".`);
    }

    const earlier = positions.get(name);
    if (earlier !== undefined) {
      throw badInput(
        `${path}:${header.line}: columns ${earlier} and ${position} are both named "${name}". ` +
          'Rename one of them, or add a header if this line is a record.',
      );
    }
    positions.set(name, position);
  }
  return { columns: [...positions.keys()], notices };
}

function fitToColumns(path: string, layout: Layout, columnCount: number, row: TableRow): TableRow {
  if (columnCount > 1 && repeatsHeader(row, layout.header)) {
    throw badInput(
      `${path}:${row.line}: this row repeats the header, as happens when files are joined. Remove the row.`,
    );
  }
  if (row.cells.length !== layout.fieldCount) {
    throw wrongFieldCount(path, layout, columnCount, row);
  }
  if (layout.fieldCount === columnCount) {
    return row;
  }

  if (namedWidth(row) > columnCount) {
    throw badInput(
      `${path}:${row.line}: field ${namedWidth(row)} has a value, but the header on line ${layout.header.line} ` +
        `names no such column. Name the column, or quote any value that holds ${describeSeparator(layout.separator)}.`,
    );
  }
  return { line: row.line, cells: row.cells.slice(0, columnCount) };
}

function repeatsHeader(row: TableRow, header: TableRow): boolean {
  return header.cells.every((name, index) => name === row.cells[index]);
}

function wrongFieldCount(path: string, layout: Layout, columnCount: number, row: TableRow): MatchtreeError {
  const count = row.cells.length;
  const separator = describeSeparator(layout.separator);
  const expected =
    layout.fieldCount === columnCount
      ? `the header on line ${layout.header.line} has ${columnCount}`
      : `the file's other rows have ${layout.fieldCount}`;
  const remedy =
    count > layout.fieldCount
      ? `Put quotes around any value that holds ${separator}, or pass --separator if that is not the separator.`
      : `Add ${separator} for each empty value, quote any value with a line break, or remove the row if it is not a record.`;

  return badInput(
    `${path}:${row.line}: this row has ${count} ${count === 1 ? 'field' : 'fields'}, but ${expected}. ${remedy}`,
  );
}
