import { badInput } from '../../runtime/errors.js';
import { assertColumnCount } from '../limits.js';
import type { TableRow } from '../table.js';
import { nameByPosition, namedWidth, type TableStart } from './header.js';
import { likenessToRecords } from './record-likeness.js';

/** A symbol, something in brackets, or a common abbreviation. */
const UNIT = /^([\p{Sc}%°]\p{L}?|\(.*\)|\[.*\]|[kcm]m|[km]g|ml|lbs?|EUR|USD|GBP)$/u;

export interface NamedColumns {
  readonly columns: readonly string[];
  readonly notices: readonly string[];
}

/** The names of a grid's first `width` columns. `stated` is the option `header`. */
export function nameColumns(path: string, start: TableStart, width: number, stated?: boolean): NamedColumns {
  const { header, hasHeader, titles } = start;
  assertColumnCount(path, hasHeader ? header.line : header.line + 1, width);

  const notices = stated === undefined ? checkHeader(path, start) : [];
  if (titles.length > 0) {
    notices.push(
      `${path}:${header.line}: this line is read as the header, and the text above it is skipped.`,
    );
  }

  const [first] = start.rows;
  if (hasHeader && first?.cells.every((cell) => cell === '' || UNIT.test(cell))) {
    notices.push(
      `${path}:${first.line}: this row is read as a record, but may hold units. If it does, remove it.`,
    );
  }

  const positions = new Map<string, number>();
  for (const [index, cell] of header.cells.slice(0, width).entries()) {
    const position = index + 1;
    let name = cell.trim();
    if (name === '') {
      name = nameByPosition(index);
      notices.push(`${path}:${header.line}: column ${position} has no name, so it is called "${name}".`);
    }

    const earlier = positions.get(name);
    if (earlier !== undefined) {
      throw badInput(
        `${path}:${header.line}: columns ${earlier} and ${position} are both named "${name}". ` +
          'Rename one of them, or pass --no-header if this line is a record.',
      );
    }
    positions.set(name, position);
  }
  return { columns: [...positions.keys()], notices };
}

export function assertNotHeaderAgain(path: string, header: TableRow, row: TableRow): void {
  if (header.cells.every((name, index) => name === row.cells[index]) && namedWidth(header) > 1) {
    throw badInput(
      `${path}:${row.line}: this row repeats the header, as happens when files are joined. Remove the row.`,
    );
  }
}

function checkHeader(path: string, { header, rows }: TableStart): string[] {
  const likeness = likenessToRecords(header, rows);
  if (likeness === 'like') {
    throw badInput(
      `${path}:${header.line}: this line should name the columns, but looks like the records below it. ` +
        'Pass --no-header if it is a record, or --header if it does name them.',
    );
  }
  if (likeness === 'unclear' && header.cells.some((cell) => /^[-+]?\d|\w@\w/.test(cell))) {
    return [
      `${path}:${header.line}: this line is read as the header, but may be a record. If it is one, pass --no-header.`,
    ];
  }
  return [];
}
