import { badInput, type MatchtreeError } from '../../runtime/errors.js';
import { readBytes, type ByteSource } from '../bytes/byte-source.js';
import { decodeBytes, readText } from '../bytes/decoding.js';
import { chooseEncoding } from '../bytes/encoding.js';
import { splitLines } from '../bytes/lines.js';
import { assertNotHeaderAgain, nameColumns } from '../grid/column-names.js';
import { judgeLastRow, mayBeFooter, NO_FOOTER, type Footer } from '../grid/footer.js';
import { namedWidth } from '../grid/header.js';
import { MAX_ROW_CHARACTERS } from '../limits.js';
import type { Table, TableOptions, TableRow } from '../table.js';
import { parseBlock } from './block-parser.js';
import { detectLayout, type Layout } from './layout.js';
import { assertLinesWithinLimit, isBlankRow, readRawRows } from './raw-rows.js';
import { describeSeparator, parseSeparator } from './separator.js';

/** The layout is judged from this much of the file. */
const START_CHARACTERS = MAX_ROW_CHARACTERS / 10;

/** A footer is looked for in this much of the file. */
const END_BYTES = 16 * 1024;

export async function openDelimitedTable(source: ByteSource, options: TableOptions): Promise<Table> {
  const { path } = source;
  const separator = options.separator === undefined ? undefined : parseSeparator(options.separator);
  const encoding = await chooseEncoding(source, options.encoding);

  const start = await readStart(readText(source, encoding.name));
  assertLinesWithinLimit(path, start, 1);
  const layout = detectLayout(path, start, separator, options.header);
  if (layout === undefined) {
    return refuseHeaderless(path, readRawRows(path, readText(source, encoding.name), separator ?? ','));
  }

  const { columns, notices } = nameColumns(path, layout, namedWidth(layout.header), options.header);
  const footer = await findFooter(source, encoding.name, layout);
  return {
    path,
    columns,
    notices: [...encoding.notices, ...layout.notices, ...notices, ...footer.notices],
    async *rows() {
      for await (const rawRows of readRawRows(path, readText(source, encoding.name), layout.separator)) {
        const rows = rawRows
          .filter(
            (row) => row.line > layout.header.line && row.line !== footer.skippedLine && !isBlankRow(row),
          )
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

async function findFooter(source: ByteSource, encoding: string, layout: Layout): Promise<Footer> {
  const { path, size } = source;
  // A multiple of four starts a character in UTF-16 and UTF-32.
  const from = Math.max(0, size - (size % 4) - END_BYTES);
  const lines = splitLines(decodeBytes(await readBytes(source, from, size), encoding));
  const index = lines.findLastIndex((line) => /[^\s"]/.test(line.replaceAll(layout.separator, '')));
  const [last] = parseBlock(lines[index] ?? '', layout.separator, index + 1).rows;
  // Only a likely footer is worth the pass through the file that finds its line.
  if (last === undefined || !mayBeFooter(last)) {
    return NO_FOOTER;
  }

  let lineCount = 0;
  for await (const block of readText(source, encoding)) {
    lineCount += splitLines(block).length;
  }
  return judgeLastRow(path, layout, { line: lineCount - lines.length + last.line, cells: last.cells });
}

function fitToColumns(path: string, layout: Layout, columnCount: number, row: TableRow): TableRow {
  assertNotHeaderAgain(path, layout.header, row);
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

function wrongFieldCount(path: string, layout: Layout, columnCount: number, row: TableRow): MatchtreeError {
  const count = row.cells.length;
  const separator = describeSeparator(layout.separator);
  const expected =
    layout.hasHeader && layout.fieldCount === columnCount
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
