import { at } from '../../collections/at.js';
import { parseDate } from '../../values/date.js';
import type { TableRow } from '../table.js';
import { likenessToRecords } from './record-likeness.js';

/** Further down, a wide row is likelier to be a fault in a narrow table than the start of a wide one. */
const MAX_TITLE_ROWS = 20;

/** Enough rows to outvote a few faulty ones. */
export const SAMPLE_ROWS = 200;

/** The first rows of a table that is laid out as a grid. */
export interface TableStart {
  readonly titles: readonly TableRow[];
  /** Without a header in the file, this one is made up, and is on the line before the first record. */
  readonly header: TableRow;
  readonly hasHeader: boolean;
  readonly rows: readonly TableRow[];
}

/** Takes at least one row, and no blank ones. */
export function splitAtHeader(firstRows: readonly TableRow[], hasHeader: boolean): TableStart {
  const rows = firstRows.slice(0, SAMPLE_ROWS);
  if (!hasHeader) {
    const { line, cells } = at(rows, 0);
    const header = { line: line - 1, cells: cells.map((_, index) => nameByPosition(index)) };
    return { titles: [], header, hasHeader, rows };
  }

  const index = findHeader(rows);
  return { titles: rows.slice(0, index), header: at(rows, index), hasHeader, rows: rows.slice(index + 1) };
}

export function nameByPosition(index: number): string {
  return `column_${index + 1}`;
}

/**
 * Which of a file's first non-blank rows is the header. It is the first, unless the rows above a later one
 * are plainly a title: taking data for a header would lose two rows.
 */
function findHeader(rows: readonly TableRow[]): number {
  for (let index = 1; index < Math.min(rows.length, MAX_TITLE_ROWS + 1); index += 1) {
    const candidate = at(rows, index);
    const above = rows.slice(0, index);
    const below = rows.slice(index + 1);
    const isSetOff = candidate.line > at(rows, index - 1).line + 1;

    const standsOut = namedWidth(candidate) > 1 && above.every((row) => isTitle(row, candidate, isSetOff));
    const headsRows = below.length === 0 ? isSetOff : shareThatFits(candidate, below) >= 0.5;
    if (standsOut && headsRows) {
      const holdsNames = isSetOff
        ? !isData(candidate.cells[0] ?? '')
        : !looksLikeData(candidate) || likenessToRecords(candidate, below) === 'unlike';
      return holdsNames ? index : 0;
    }
  }
  return 0;
}

/** The width of a row without its trailing empty cells. */
export function namedWidth(row: TableRow): number {
  return row.cells.findLastIndex((cell) => cell !== '') + 1;
}

/** The share of rows that have a cell for each of the header's names, and nothing beyond them. */
export function shareThatFits(header: TableRow, rows: readonly TableRow[]): number {
  const width = namedWidth(header);
  const fitting = rows.filter((row) => row.cells.length >= width && namedWidth(row) <= width);
  return rows.length === 0 ? 1 : fitting.length / rows.length;
}

function looksLikeData(row: TableRow): boolean {
  return row.cells.some(isData);
}

function isData(cell: string): boolean {
  return /^([-+]?\d[\d.,/-]*|true|false)$/i.test(cell) || parseDate(cell) !== undefined;
}

function isTitle(row: TableRow, header: TableRow, isSetOff: boolean): boolean {
  const width = namedWidth(row);
  const isComment = at(row.cells, 0).startsWith('#');
  const isNote = (isSetOff || isComment) && width < namedWidth(header);
  return width === 1 || isNote || isGroupHeading(row, header);
}

/** A spreadsheet's merged cells above the names: a few labels, with gaps where the header has none. */
function isGroupHeading(row: TableRow, header: TableRow): boolean {
  const labels = row.cells.filter((cell) => cell !== '').length;
  const names = header.cells.slice(0, namedWidth(header));
  const isFullyNamed = names.length > 2 && !names.includes('');
  return isFullyNamed && labels <= names.length / 2 && row.cells.length === header.cells.length;
}
