import { parseDate } from '../../values/date.js';
import type { TableRow } from '../table.js';

type Likeness = 'like' | 'unlike' | 'unclear';

const YEAR = /^(19|20)\d\d$/;

/** Whether a row has the shapes of the rows below it. Each column that can tell has a vote. */
export function likenessToRecords(row: TableRow, below: readonly TableRow[]): Likeness {
  const others = below.filter(({ cells }) => cells.some((cell, index) => cell !== row.cells[index]));
  const votes = row.cells.map((cell, index) => {
    const column = others.map(({ cells }) => cells[index] ?? '').filter((value) => value !== '');
    return isInRunOfYears(row, index) ? 'unlike' : likenessToColumn(cell, column);
  });

  const lead =
    votes.filter((vote) => vote === 'like').length - votes.filter((vote) => vote === 'unlike').length;
  if (lead === 0) {
    return 'unclear';
  }
  return lead > 0 ? 'like' : 'unlike';
}

function likenessToColumn(cell: string, column: readonly string[]): Likeness {
  if (cell === '' || column.length === 0) {
    return 'unclear';
  }

  const isUsual = (test: (value: string) => boolean): boolean =>
    column.filter(test).length > column.length / 2;
  const shape = shapeOf(cell);
  if (shape === undefined) {
    // A column's name is not among its values, as a town or a surname is.
    if (column.filter((value) => value === cell).length > 1) {
      return 'like';
    }
    return isUsual((value) => shapeOf(value) !== undefined) ? 'unlike' : 'unclear';
  }

  if (YEAR.test(cell) && !isUsual((value) => /^\d{4}(\.0)?$/.test(value))) {
    return 'unclear';
  }
  return isUsual((value) => shapeOf(value) === shape) ? 'like' : 'unclear';
}

function isInRunOfYears({ cells }: TableRow, index: number): boolean {
  const cell = cells[index] ?? '';
  const neighbours = [cells[index - 1], cells[index + 1]];
  return YEAR.test(cell) && neighbours.some((other) => Math.abs(Number(other) - Number(cell)) === 1);
}

/** Undefined for plain words, which may as well be a name as a value. */
function shapeOf(cell: string): string | undefined {
  if (/^[^\s@]+@[^\s@]+$/.test(cell)) {
    return 'email';
  }
  if (!/\d/.test(cell)) {
    return undefined;
  }
  if (/^[\d\s.,:/()+-]+$/.test(cell) || parseDate(cell) !== undefined) {
    return 'figures';
  }
  if (/^[\da-f-]{16,}$/i.test(cell)) {
    return 'hexadecimal';
  }
  return /^\d+\w? \p{L}/u.test(cell) ? 'street' : cell.replace(/\d+/g, '0');
}
