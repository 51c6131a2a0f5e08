import type { TableRow } from '../table.js';
import { namedWidth, type TableStart } from './header.js';

export interface Footer {
  readonly skippedLine?: number;
  readonly notices: readonly string[];
}

export const NO_FOOTER: Footer = { notices: [] };

const TOTAL_LABEL = /^((grand |sub-?)?total[es]?|sum|summe|gesamt|totaal)\s*:?(\s*\d+( \p{L}+)?)?$/iu;
const AMOUNT = /^[\d\s.,%()+\p{Sc}-]+$/u;

export function mayBeFooter(row: TableRow): boolean {
  return readsAsTotals(row) || isLoneRemark(row);
}

/** Decides whether a grid's last row is something other than a record. */
export function judgeLastRow(path: string, start: TableStart, last: TableRow): Footer {
  const width = namedWidth(start.header);
  const above = start.rows.filter((row) => row.line < last.line);
  if (width === 1 || above.length === 0) {
    return NO_FOOTER;
  }

  if (readsAsTotals(last)) {
    // Total is also a company and Sum a surname, so the word alone does not cost a row its place.
    return breaksPattern(last, above, width)
      ? {
          skippedLine: last.line,
          notices: [`${path}:${last.line}: this last row holds totals, and is skipped.`],
        }
      : doubt(path, last);
  }
  return isLoneRemark(last) && breaksPattern(last, above, width) ? doubt(path, last) : NO_FOOTER;
}

function readsAsTotals(row: TableRow): boolean {
  const [label = '', ...rest] = row.cells.filter((cell) => cell !== '');
  return TOTAL_LABEL.test(label) && rest.every((cell) => AMOUNT.test(cell));
}

function isLoneRemark(row: TableRow): boolean {
  return namedWidth(row) === 1 && /[\s:]/.test(row.cells[0] ?? '');
}

/** True if the row lacks a value that all the others have, or has a word where they all have a number. */
function breaksPattern(row: TableRow, others: readonly TableRow[], width: number): boolean {
  return Array.from({ length: width }).some((_, index) => {
    const cell = row.cells[index] ?? '';
    const column = others.map(({ cells }) => cells[index] ?? '');
    return cell === '' ? !column.includes('') : !/\d/.test(cell) && column.every((value) => /\d/.test(value));
  });
}

function doubt(path: string, row: TableRow): Footer {
  return {
    notices: [
      `${path}:${row.line}: this last row is read as a record, but may be a footer. If it is one, remove it.`,
    ],
  };
}
