import { parseLabel } from './label.js';
import { namedIdColumns } from './pair-columns.js';

/** `unsure` is read as a header, with a notice. */
export type FirstRow = 'header' | 'pair' | 'unsure';

const ROWS_TO_SHOW_A_HABIT = 3;

const DIGIT = /\d/;
const NUMBER = /^-?[\d.]+$/;
const NAME_OF_AN_ID = /(^|[\s._-])([Ii][Dd]|[Kk]ey|[Ll]eft|[Rr]ight)(\d?$|[\s._A-Z-])|[a-z]I[Dd]$/;

/** Judges whether the first row of a file of pairs names the columns, by the rows below it. */
export function judgeFirstRow(first: readonly string[], below: readonly (readonly string[])[]): FirstRow {
  if (namedIdColumns(first) !== undefined || /^(label|gold)$/i.test(first[2] ?? '')) {
    return 'header';
  }

  const columns = first.slice(0, 2).map((cell, column) => ({
    cell,
    ids: below.map((row) => row[column] ?? ''),
  }));
  const third = first[2] ?? '';
  // "match" and "y" are labels, and also what a column of labels may be called.
  const holdsLabel = parseLabel(third) !== undefined && !/^(match|y)$/i.test(third);
  const holdsId = columns.some(
    ({ cell, ids }) => NUMBER.test(cell) || ids.some((id) => shapeOf(id) === shapeOf(cell)),
  );
  if (holdsLabel || holdsId) {
    return 'pair';
  }

  const allHave = (pattern: RegExp, texts: readonly string[]): boolean =>
    texts.length > 0 && texts.every((text) => pattern.test(text));
  const names = first.slice(0, 2);
  const lacksDigits = columns.every(({ cell }) => !DIGIT.test(cell));
  const headsDigits = below.length >= ROWS_TO_SHOW_A_HABIT && columns.some(({ ids }) => allHave(DIGIT, ids));
  if (allHave(NAME_OF_AN_ID, names) || (lacksDigits && headsDigits)) {
    return 'header';
  }
  // Keys and hashes have no one shape, but do have digits. So may a name above plain numbers.
  const headsNumbers = columns.some(({ ids }) => allHave(NUMBER, ids));
  return lacksDigits || headsNumbers ? 'unsure' : 'pair';
}

function shapeOf(id: string): string {
  return id.replace(/\d+/g, '0');
}
