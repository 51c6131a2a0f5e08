import { at } from '../../collections/at.js';
import { formatCount } from '../../format/numbers.js';
import { badInput } from '../../runtime/errors.js';
import { splitLines } from '../bytes/lines.js';
import { assertRowSize, MAX_ROW_CHARACTERS } from '../limits.js';
import type { TableRow } from '../table.js';
import { parseBlock } from './block-parser.js';

const ROW_LIMIT = `the limit of ${formatCount(MAX_ROW_CHARACTERS)} characters for a row`;
const QUOTING_RULE = 'A value that starts with a quote must end with one, with any quote inside it doubled.';

/** Every row of the text as it is written: titles, the header and blank rows too. */
export async function* readRawRows(
  path: string,
  blocks: AsyncIterable<string>,
  separator: string,
): AsyncGenerator<readonly TableRow[]> {
  let line = 1;
  let unfinishedRow = '';

  for await (const block of blocks) {
    const text = unfinishedRow + block;
    assertLinesWithinLimit(path, text, line);

    const { rows, nextLine, stop } = parseBlock(text, separator, line);
    if (text.length > MAX_ROW_CHARACTERS) {
      rows.forEach((row) => assertRowSize(path, row.line, charactersIn(row)));
    }
    yield rows;
    line = nextLine;
    unfinishedRow = stop?.rest ?? '';

    if (stop?.cause === 'text-after-quote') {
      throw badInput(
        `${path}:${line}: a quote in this row is not closed, or has text after its closing quote. ${QUOTING_RULE}`,
      );
    }
    if (unfinishedRow.length > MAX_ROW_CHARACTERS) {
      throw badInput(
        `${path}:${line}: a quote in this row is not closed within ${ROW_LIMIT}. ${QUOTING_RULE}`,
      );
    }
  }

  if (unfinishedRow !== '') {
    throw badInput(
      `${path}:${line}: a quote in this row is not closed by the end of the file. ${QUOTING_RULE}`,
    );
  }
}

export function isBlankRow(row: TableRow): boolean {
  return row.cells.every((cell) => cell === '');
}

export function charactersIn(row: TableRow): number {
  return row.cells.reduce((sum, cell) => sum + cell.length, 0);
}

export function assertLinesWithinLimit(path: string, text: string, firstLine: number): void {
  if (text.length <= MAX_ROW_CHARACTERS) {
    return;
  }

  const lines = splitLines(text);
  const index = lines.findIndex((line) => line.length > MAX_ROW_CHARACTERS);
  if (index !== -1) {
    throw badInput(
      `${path}:${firstLine + index}: this line has ${formatCount(at(lines, index).length)} characters or more, over ${ROW_LIMIT}. ` +
        'Shorten it, or export the table without the column that makes it so long.',
    );
  }
}
