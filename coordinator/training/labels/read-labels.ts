import { at } from '../../../core/collections/at.js';
import { plural } from '../../../core/format/numbers.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Tables } from '../../link/columns/column-plan.js';
import type { Surveyed } from '../../link/columns/sides.js';
import { labelColumn, labelIn, labelledPairsIn } from '../../link/pairs/labelled-pairs.js';
import type { PairFile } from '../../link/pairs/pair-file.js';
import type { LabelledPair } from '../supervised/examples.js';
import { type Listed, locatePairs } from './locate-pairs.js';
import { type Reading, surveyPairTables, surveyTables } from './pair-sources.js';

export interface Label extends Listed, LabelledPair {}

export interface Labels {
  readonly surveyed: Surveyed;
  /** The labels' file, for messages. */
  readonly path: string;
  readonly pairs: readonly Label[];
  readonly validation: readonly Label[];
  readonly areTables: boolean;
}

/** `files` are the labels, and then any for validation. Without `tables`, they hold the records too. */
export async function readLabels(
  tables: Tables | undefined,
  files: readonly PairFile[],
  reading: Reading,
): Promise<Labels> {
  const empty = files.find(({ sample }) => sample.length === 0);
  if (empty !== undefined) {
    throw badInput(`${empty.table.path}: this file lists no pair. Give it a row for each labelled pair.`);
  }
  const { surveyed, lists } = await (tables === undefined
    ? withRecords(files, reading)
    : byIds(tables, files, reading));
  const [pairs = [], validation = []] = distinct(lists, files, reading.warn);
  return { surveyed, path: at(files, 0).table.path, pairs, validation, areTables: tables !== undefined };
}

interface Lists {
  readonly surveyed: Surveyed;
  readonly lists: readonly (readonly Label[])[];
}

async function byIds(tables: Tables, files: readonly PairFile[], reading: Reading): Promise<Lists> {
  const surveyed = await surveyTables(tables, files, reading);
  const lists: Label[][] = [];
  for (const file of files) {
    const { pairs, notices } = await labelledPairsIn(file);
    notices.forEach((notice) => reading.warn(notice));
    lists.push(await locatePairs(file.table.path, pairs, surveyed, reading));
  }
  return { surveyed, lists };
}

async function withRecords(files: readonly PairFile[], reading: Reading): Promise<Lists> {
  const { surveyed, lists } = await surveyPairTables(files, reading);
  const labelled = files.map((file, index) => {
    file.notices.forEach((notice) => reading.warn(notice));
    const column = labelColumn(file, reading.warn);
    return at(lists, index).map((row) => ({
      ...row,
      isMatch: column === undefined || labelIn(file, row, column),
    }));
  });
  return { surveyed, lists: labelled };
}

/** A pair counts once, with its first label. One in both lists would be tested by a model that had seen it. */
function distinct(
  lists: Lists['lists'],
  files: readonly PairFile[],
  warn: (message: string) => void,
): Label[][] {
  const earlier = new Map<string, { isMatch: boolean; place: string }>();
  return lists.map((list, index) => {
    const { path } = at(files, index).table;
    const conflicts: string[] = [];
    const kept = list.filter(({ left, right, isMatch, line }) => {
      const first = earlier.get(`${left} ${right}`);
      if (first === undefined) {
        earlier.set(`${left} ${right}`, { isMatch, place: `${path}:${line}` });
      } else if (first.isMatch !== isMatch) {
        conflicts.push(
          `${path}:${line}: this pair has the other label at ${first.place}, and that one is used`,
        );
      }
      return first === undefined;
    });
    const repeats = list.length - kept.length - conflicts.length;
    if (repeats > 0) {
      warn(`${path}: ${plural(repeats, 'row repeats', 'rows repeat')} an earlier pair, which counts once.`);
    }
    if (conflicts.length > 0) {
      const others = conflicts.length > 1 ? `, as for ${conflicts.length - 1} more` : '';
      warn(`${at(conflicts, 0)}${others}. Remove the row that is wrong.`);
    }
    return kept;
  });
}
