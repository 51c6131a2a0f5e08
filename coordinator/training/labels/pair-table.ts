import { at } from '../../../core/collections/at.js';
import { badInput } from '../../../core/runtime/errors.js';
import { tableOfRows } from '../../../core/tables/record-table.js';
import { BETWEEN_CELL_VALUES, type TableRow } from '../../../core/tables/table.js';
import { bySide, SIDES, type Tables } from '../../link/columns/column-plan.js';
import { sideColumns } from '../../link/pairs/pair-columns.js';
import type { PairFile } from '../../link/pairs/pair-file.js';
import { unguardText } from '../../../core/tables/spreadsheet-text.js';
import type { Side } from '../../model/column-source.js';
import type { Listed } from './locate-pairs.js';

export interface SplitPairs {
  /** Each distinct record once. They have no id column, and nothing but the columns of their side. */
  readonly tables: Tables;
  /** For each file, its rows in order. */
  readonly lists: readonly (readonly (Listed & TableRow)[])[];
}

/** Makes two tables of files that hold both records of each pair. The first file says which columns there are. */
export async function splitPairTables(files: readonly PairFile[]): Promise<SplitPairs> {
  const first = at(files, 0);
  const names = bySide((side) => recordColumns(first, side).map(({ name }) => name));
  const rows = bySide((): TableRow[] => []);
  const known = bySide(() => new Map<string, number>());

  const lists: (Listed & TableRow)[][] = [];
  for (const file of files) {
    const positions = bySide((side) => positionsOf(names[side], file, side, first));
    const list: (Listed & TableRow)[] = [];
    for await (const row of file.rows()) {
      const ends = bySide((side) => {
        const cells = positions[side].map((column) => valuesOf(at(row.cells, column)));
        const key = JSON.stringify([file.ids && row[`${side}Id`], cells]);
        const position = known[side].get(key) ?? rows[side].push({ line: row.line, cells }) - 1;
        known[side].set(key, position);
        return position;
      });
      list.push({ ...row, ...ends });
    }
    lists.push(list);
  }
  return { tables: bySide((side) => tableOfRows(first.table.path, names[side], rows[side])), lists };
}

function recordColumns({ table, ids }: PairFile, side: Side): { column: number; name: string }[] {
  const all = sideColumns(table, side);
  // In `left_name,right_name,label` the names serve as ids, and are still all there is to compare.
  const isValue = (name: string): boolean => all.length === 1 && !/(id|key|ref)$/i.test(name);
  const own = all.filter(
    ({ column, name }) =>
      name.toLowerCase() !== 'id' && (isValue(name) || SIDES.every((one) => ids?.[one] !== column)),
  );
  if (own.length === 0) {
    throw badInput(
      `${table.path}: it has no columns like ${side}_name, so it does not hold the records. ` +
        'Give the two files that its ids are from, as LEFT and RIGHT.',
    );
  }
  const repeated = own.find(({ name }, index) => own.findIndex((other) => other.name === name) < index);
  if (repeated !== undefined) {
    throw badInput(`${table.path}: two columns hold the ${side} record's "${repeated.name}". Remove one.`);
  }
  return own;
}

function positionsOf(names: readonly string[], file: PairFile, side: Side, first: PairFile): number[] {
  const own = recordColumns(file, side);
  return names.map((name) => {
    const found =
      own.find((one) => one.name === name) ??
      own.find((one) => one.name.toLowerCase() === name.toLowerCase());
    if (found === undefined) {
      throw badInput(
        `${file.table.path}: it lacks the column "${side}_${name}" of ${first.table.path}. Give both the same columns.`,
      );
    }
    return found.column;
  });
}

/** Undoes what the export of reviews does to a cell: the guard for spreadsheets, and a JSON list for several values. */
function valuesOf(cell: string): string {
  const text = unguardText(cell);
  if (!text.startsWith('["')) {
    return text;
  }
  try {
    const list: unknown = JSON.parse(text);
    const isTexts = Array.isArray(list) && list.every((value) => typeof value === 'string');
    return isTexts ? list.join(BETWEEN_CELL_VALUES) : text;
  } catch {
    return text;
  }
}
