import { badInput } from '../../../core/runtime/errors.js';
import type { TableRow } from '../../../core/tables/table.js';
import { bySide, type ColumnPlan, type Tables } from '../../link/columns/column-plan.js';
import { type Surveyed, surveySides } from '../../link/columns/sides.js';
import type { ValueOptions } from '../../link/columns/survey.js';
import type { PairFile } from '../../link/pairs/pair-file.js';
import type { Listed } from './locate-pairs.js';
import { splitPairTables } from './pair-table.js';

/** How to read the records that pairs refer to. */
export interface Reading {
  /** Leave out, with a warning, the pairs that name an id which its file lacks. */
  readonly skipUnknown?: boolean | undefined;
  readonly plan: (tables: Tables) => Promise<ColumnPlan>;
  readonly values: ValueOptions;
  readonly warn: (message: string) => void;
}

/** For files of ids, whose records are in the two tables. */
export async function surveyTables(
  tables: Tables,
  files: readonly PairFile[],
  reading: Reading,
): Promise<Surveyed> {
  const idless = files.find(({ ids }) => ids === undefined);
  if (idless !== undefined) {
    throw badInput(
      `${idless.table.path}: its rows hold records, and no ids. Leave out LEFT and RIGHT, or add columns ` +
        'named left_id and right_id.',
    );
  }
  return surveySides(tables, await reading.plan(tables), reading.values, reading.warn);
}

/** For files that hold the records themselves. */
export async function surveyPairTables(
  files: readonly PairFile[],
  reading: Reading,
): Promise<{ readonly surveyed: Surveyed; readonly lists: readonly (readonly (Listed & TableRow)[])[] }> {
  const { tables, lists } = await splitPairTables(files);
  // A column that is named as the id stays out of the comparison, but need not be unique here.
  const plan = { ...(await reading.plan(tables)), ids: bySide(() => undefined) };
  return { surveyed: await surveySides(tables, plan, reading.values, reading.warn), lists };
}
