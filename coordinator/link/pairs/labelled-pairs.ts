import { at } from '../../../core/collections/at.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { TableSource } from '../../../core/tables/record-table.js';
import type { TableOptions, TableRow } from '../../../core/tables/table.js';
import { parseLabel } from './label.js';
import { columnNamed, namedLabelColumn, sideColumns } from './pair-columns.js';
import { openPairFile, type Pair, type PairFile, pairKey, repeatNotices } from './pair-file.js';

export interface LabelledPair extends Pair {
  readonly isMatch: boolean;
  readonly line: number;
}

export interface LabelledPairs {
  /** Each pair once, in the file's order. */
  readonly pairs: readonly LabelledPair[];
  readonly notices: readonly string[];
}

/** In a file without a column of labels, every pair is a match. */
export async function readLabelledPairs(source: TableSource, options: TableOptions): Promise<LabelledPairs> {
  return labelledPairsIn(await openPairFile(source, options));
}

export async function labelledPairsIn(file: PairFile): Promise<LabelledPairs> {
  const { path } = file.table;
  const notices = [...file.notices];
  const column = labelColumn(file, (notice) => notices.push(notice));
  const pairs = new Map<string, LabelledPair>();
  let repeats = 0;

  for await (const row of file.rows()) {
    const { leftId, rightId, line } = row;
    const isMatch = column === undefined || labelIn(file, row, column);
    const earlier = pairs.get(pairKey(row));
    if (earlier === undefined) {
      pairs.set(pairKey(row), { leftId, rightId, isMatch, line });
    } else if (earlier.isMatch === isMatch) {
      repeats++;
    } else {
      const [matchLine, otherLine] = isMatch ? [line, earlier.line] : [earlier.line, line];
      throw badInput(
        `${path}:${line}: the pair ${JSON.stringify(leftId)}, ${JSON.stringify(rightId)} is a match on line ` +
          `${matchLine} and a non-match on line ${otherLine}. Remove the row that is wrong.`,
      );
    }
  }

  notices.push(...repeatNotices(path, repeats));
  return { pairs: [...pairs.values()], notices };
}

/** Overlooked labels would turn non-matches into matches, so a column that mostly holds them is taken too. */
export function labelColumn(file: PairFile, notify: (notice: string) => void): number | undefined {
  const { table, ids, sample } = file;
  const named = namedLabelColumn(table) ?? columnNamed(table, 'decision');
  if (named !== undefined) {
    return named;
  }

  const ofRecords = [...sideColumns(table, 'left'), ...sideColumns(table, 'right')].map(
    ({ column }) => column,
  );
  const lastId = ids === undefined ? -1 : Math.max(ids.left, ids.right);
  const others = [...table.columns.keys()].filter(
    (column) => column > lastId && !ofRecords.includes(column) && column !== columnNamed(table, 'id'),
  );
  const likely = others.filter(
    (column) =>
      sample.filter((cells) => parseLabel(at(cells, column)) !== undefined).length > sample.length / 2,
  );
  const namesOf = (columns: readonly number[]): string =>
    columns.map((column) => JSON.stringify(at(table.columns, column))).join(', ');
  if (likely.length > 1) {
    throw badInput(
      `${table.path}: any of ${namesOf(likely)} could hold the labels. Name one of them "label".`,
    );
  }

  if (likely.length === 0 && others.length > 0) {
    notify(
      `${table.path}: every pair is read as a match. If ${namesOf(others.slice(0, 1))} or a later column ` +
        'says otherwise, name it "label".',
    );
  } else if (likely.length === 1 && file.hasHeader) {
    notify(`${table.path}: column ${namesOf(likely)} is read as the labels.`);
  }
  return likely[0];
}

export function labelIn({ table }: PairFile, { line, cells }: TableRow, column: number): boolean {
  const cell = at(cells, column);
  const label = parseLabel(cell);
  if (label === undefined) {
    throw badInput(
      `${table.path}:${line}: ${JSON.stringify(cell)} in column "${at(table.columns, column)}" is not a label. ` +
        'Write 1, true or yes for a match and 0, false or no for a non-match, or remove the row.',
    );
  }
  return label;
}
