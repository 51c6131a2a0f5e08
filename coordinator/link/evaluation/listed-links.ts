import { at } from '../../../core/collections/at.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { TableSource } from '../../../core/tables/record-table.js';
import type { TableOptions, TableRow } from '../../../core/tables/table.js';
import type { Decision } from '../../model/matcher.js';
import { parseLabel } from '../pairs/label.js';
import { labelColumn, labelIn } from '../pairs/labelled-pairs.js';
import { columnNamed } from '../pairs/pair-columns.js';
import { openPairFile, type Pair, type PairFile, pairKey, repeatNotices } from '../pairs/pair-file.js';

const LINK_COLUMNS = ['left_id', 'right_id', 'decision', 'probability', 'weight'];
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A row of a file of links. A bare list of pairs has no scores, and all of its rows are matches. */
export interface ListedLink extends Pair {
  readonly decision: Decision;
  readonly probability: number | undefined;
  readonly weight: number | undefined;
  readonly line: number;
}

export interface ListedLinks {
  /** By `pairKey`, in the file's order. */
  readonly links: ReadonlyMap<string, ListedLink>;
  readonly notices: readonly string[];
}

export async function readListedLinks(source: TableSource, options: TableOptions): Promise<ListedLinks> {
  const file = await openPairFile(source, options, true);
  const { path } = file.table;
  const notices = [...file.notices];
  const decisionOf = decisionReader(file, (notice) => notices.push(notice));
  const probabilityOf = numberReader(file, 'probability');
  const weightOf = numberReader(file, 'weight');
  const links = new Map<string, ListedLink>();
  let repeats = 0;

  for await (const row of file.rows()) {
    const { leftId, rightId, line } = row;
    const decision = decisionOf(row);
    const earlier = links.get(pairKey(row));
    if (earlier === undefined) {
      const scores = { probability: probabilityOf(row), weight: weightOf(row) };
      links.set(pairKey(row), { leftId, rightId, decision, ...scores, line });
    } else if (earlier.decision === decision) {
      repeats++;
    } else {
      throw badInput(
        `${path}:${line}: the pair ${JSON.stringify(leftId)}, ${JSON.stringify(rightId)} is "${earlier.decision}" ` +
          `on line ${earlier.line} and "${decision}" on line ${line}. Remove the row that is wrong.`,
      );
    }
  }

  notices.push(...repeatNotices(path, repeats));
  return { links, notices };
}

/** Links that have lost their header, as to `grep` or `tail`, still have their columns in order. */
function linkColumn({ table, hasHeader, sample }: PairFile, name: string): number | undefined {
  if (hasHeader) {
    return columnNamed(table, name);
  }
  const column = LINK_COLUMNS.indexOf(name);
  const isLinks = /match|possible/i.test(sample[0]?.[LINK_COLUMNS.indexOf('decision')] ?? '');
  return isLinks && column < table.columns.length ? column : undefined;
}

function decisionReader(file: PairFile, notify: (notice: string) => void): (row: TableRow) => Decision {
  const column = linkColumn(file, 'decision');
  if (column === undefined) {
    const labels = labelColumn(file, notify);
    return (row) => (labels === undefined || labelIn(file, row, labels) ? 'match' : 'non-match');
  }

  return ({ line, cells }) => {
    const cell = at(cells, column);
    const label = parseLabel(cell);
    if (label !== undefined) {
      return label ? 'match' : 'non-match';
    }
    if (cell.trim().toLowerCase() === 'possible') {
      return 'possible';
    }
    throw badInput(
      `${file.table.path}:${line}: ${JSON.stringify(cell)} is not a decision. Write match, possible or non-match.`,
    );
  };
}

function numberReader(file: PairFile, name: string): (row: TableRow) => number | undefined {
  const column = linkColumn(file, name);
  return ({ line, cells }) => {
    const cell = column === undefined ? '' : at(cells, column).trim();
    if (cell === '') {
      return undefined;
    }
    // No weight or probability reaches a thousand, so a comma can only be a decimal one.
    const text = cell.replace(',', '.').replace('−', '-');
    if (!NUMBER.test(text)) {
      throw badInput(
        `${file.table.path}:${line}: the ${name} ${JSON.stringify(cell)} is not a number. Correct it, or leave it empty.`,
      );
    }
    return Number(text);
  };
}
