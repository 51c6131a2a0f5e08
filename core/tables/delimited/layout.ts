import { at } from '../../collections/at.js';
import { badInput } from '../../runtime/errors.js';
import { dropLines, splitLines } from '../bytes/lines.js';
import { namedWidth, shareThatFits, splitAtHeader, type TableStart } from '../grid/header.js';
import { parseBlock } from './block-parser.js';
import { isBlankRow } from './raw-rows.js';
import { declaredSeparator, describeSeparator, USUAL_SEPARATORS } from './separator.js';

/** How the table sits in its file. */
export interface Layout extends TableStart {
  readonly separator: string;
  /** The fields in each row: more than the columns where rows end in spare separators. */
  readonly fieldCount: number;
  readonly notices: readonly string[];
}

/** The start of the file as one separator reads it. */
interface Reading extends TableStart {
  readonly separator: string;
  readonly fit: number;
}

/** Finds the separator and the header from the start of a file. Undefined if no row of it can be read. */
export function detectLayout(
  path: string,
  start: string,
  requested?: string,
  hasHeader = true,
): Layout | undefined {
  const declared = declaredSeparator(start);
  const stated = requested ?? declared;
  const readings = (stated === undefined ? USUAL_SEPARATORS : [stated])
    .flatMap((separator) => readWith(separator, start, declared === undefined ? 0 : 1, hasHeader) ?? [])
    .sort(byPlausibility);

  const splitting = readings.filter(({ header }) => header.cells.length > 1);
  const chosen = splitting[0] ?? readings.find(({ separator }) => separator === (stated ?? ','));
  if (chosen === undefined) {
    return undefined;
  }

  if (stated === undefined) {
    assertNotOneColumn(path, chosen, start);
  }
  return {
    ...chosen,
    fieldCount: usualFieldCount(chosen),
    notices: noticesFor(path, chosen, splitting[1]),
  };
}

function readWith(
  separator: string,
  start: string,
  skippedLines: number,
  hasHeader: boolean,
): Reading | undefined {
  const parsed = parseBlock(dropLines(start, skippedLines), separator, skippedLines + 1);
  const filled = parsed.rows.filter((row) => !isBlankRow(row));
  if (filled.length === 0) {
    return undefined;
  }

  const tableStart = splitAtHeader(filled, hasHeader);
  const { header, rows } = tableStart;
  const stumbledAtOnce = rows.length === 0 && parsed.stop?.cause === 'text-after-quote';
  const fit = stumbledAtOnce ? 0 : shareThatFits(header, rows);
  return { ...tableStart, separator, fit };
}

/** Negative if `left` is the likelier reading. */
function byPlausibility(left: Reading, right: Reading): number {
  return (
    Number(right.fit >= 0.5) - Number(left.fit >= 0.5) ||
    Number(namedWidth(right.header) > 1) - Number(namedWidth(left.header) > 1) ||
    left.header.line - right.header.line ||
    right.fit - left.fit ||
    namedWidth(right.header) - namedWidth(left.header)
  );
}

/** `name` above `Lee, Ann` has the shape of a title above a header, and is more likely a list of names. */
function assertNotOneColumn(path: string, { separator, titles, header }: Reading, start: string): void {
  const [title] = titles;
  if (separator !== ',' || title?.line !== header.line - 1 || !/^[\p{L}_]+$/u.test(title.cells.join(','))) {
    return;
  }
  if (at(splitLines(start), header.line - 1).includes(', ')) {
    throw badInput(
      `${path}:${title.line}: this line may be a title, or the header of one column whose values hold commas. ` +
        'Pass --separator comma for the first, or --separator tab for the second.',
    );
  }
}

/**
 * Spare separators are accepted only as a habit of the whole file. In one row they are the mark of an
 * unquoted separator, which has pushed the values after it into the wrong columns.
 */
function usualFieldCount({ header, rows }: Reading): number {
  const width = namedWidth(header);
  const counts = rows.filter((row) => namedWidth(row) <= width).map((row) => row.cells.length);
  const majority = counts.find((count) => counts.filter((other) => other === count).length > rows.length / 2);
  return Math.max(width, majority ?? header.cells.length);
}

function noticesFor(path: string, chosen: Reading, runnerUp: Reading | undefined): string[] {
  const { separator, header, hasHeader } = chosen;
  const notices: string[] = [];

  if (hasHeader && header.cells.length === 1) {
    notices.push(
      `${path}:${header.line}: read as the header of a single column, ${JSON.stringify(header.cells[0])}. ` +
        'If there are more columns, pass --separator; if this is a title, remove it.',
    );
  }
  if (runnerUp?.header.line === header.line && runnerUp.fit === chosen.fit) {
    notices.push(
      `${path}: read with ${describeSeparator(separator)} between fields, although ` +
        `${describeSeparator(runnerUp.separator)} also fits. If that is wrong, pass --separator.`,
    );
  }
  return notices;
}
