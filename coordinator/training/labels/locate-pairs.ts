import { at } from '../../../core/collections/at.js';
import { plural } from '../../../core/format/numbers.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Table } from '../../../core/tables/table.js';
import { bySide, SIDES } from '../../link/columns/column-plan.js';
import type { Surveyed } from '../../link/columns/sides.js';
import type { SurveyedFile } from '../../link/columns/survey.js';
import type { Pair as IdPair } from '../../link/pairs/pair-file.js';
import type { Side } from '../../model/column-source.js';
import type { Pair } from '../supervised/examples.js';

export interface IdRow extends IdPair {
  readonly line: number;
}

/** A row of a file of pairs, with the positions of its two records. */
export interface Listed extends IdRow, Pair {}

/** Finds each pair's records. An id that its file lacks is an error, unless the two columns are simply swapped. */
export async function locatePairs<Row extends IdRow>(
  path: string,
  rows: readonly Row[],
  surveyed: Surveyed,
  {
    warn,
    skipUnknown = false,
  }: { readonly warn: (message: string) => void; readonly skipUnknown?: boolean | undefined },
): Promise<(Row & Pair)[]> {
  const ids = new Set(rows.flatMap(({ leftId, rightId }) => [leftId, rightId]));
  const positions = {
    left: await positionsIn(surveyed.files.left, ids),
    right: await positionsIn(surveyed.files.right, ids),
  };
  const lackingSide = (row: IdRow): Side | undefined =>
    SIDES.find((side) => !positions[side].has(row[`${side}Id`]));

  const reversed = rows.map((row) => ({ ...row, leftId: row.rightId, rightId: row.leftId }));
  const lost = rows.filter(lackingSide);
  const lostIfReversed = reversed.filter(lackingSide);
  // Where both files number their rows, one mistyped id must not turn every pair round.
  const isSwapped = 2 * lost.length > rows.length && lostIfReversed.length < lost.length / 2;
  const [first, ...others] = isSwapped ? lostIfReversed : lost;
  if (first !== undefined) {
    const side = lackingSide(first) ?? 'left';
    const id = first[`${side}Id`];
    const more =
      others.length === 0
        ? ''
        : ` ${plural(others.length, 'more pair has', 'more pairs have')} an unknown id.`;
    const remedy =
      lostIfReversed.length === 0
        ? 'If the first ids are those of RIGHT, name the columns right_id and left_id.'
        : await remedyFor(id, surveyed.tables[side], surveyed.plan.ids[side]);
    const problem = `${path}:${first.line}: ${surveyed.tables[side].path} has no row with the id ${JSON.stringify(id)}.${more}`;
    if (!skipUnknown) {
      throw badInput(`${problem} ${remedy} To go on without such pairs, pass --skip-unknown.`);
    }
    warn(`${problem} Such pairs are left out.`);
  }
  if (isSwapped) {
    warn(`${path}: its first ids are those of RIGHT, so its columns are swapped.`);
  }
  return (isSwapped ? reversed : rows)
    .filter((row) => lackingSide(row) === undefined)
    .map((row) => ({
      ...row,
      ...bySide((side) => positions[side].get(row[`${side}Id`]) ?? 0),
    }));
}

async function positionsIn(file: SurveyedFile, ids: ReadonlySet<string>): Promise<Map<string, number>> {
  const positions = new Map<string, number>();
  let position = 0;
  for await (const records of file.records()) {
    for (const { id } of records) {
      if (ids.has(id)) {
        positions.set(id, position);
      }
      position++;
    }
  }
  return positions;
}

async function remedyFor(id: string, table: Table, idColumn: number | undefined): Promise<string> {
  const loose = (text: string): string =>
    text
      .normalize('NFKC')
      .trim()
      .toLowerCase()
      .replace(/^['0]+(?=.)|[.,]0+$/g, '');
  for await (const rows of table.rows()) {
    for (const { cells } of rows) {
      if (idColumn === undefined && cells.includes(id)) {
        const name = at(table.columns, cells.indexOf(id));
        return `Its rows go by number, from 1. If the ids are in column "${name}", pass --id ${name}.`;
      }
      if (idColumn !== undefined && loose(at(cells, idColumn)) === loose(id)) {
        return `It has ${JSON.stringify(cells[idColumn])}. Ids are compared as text, character by character: write them alike in both files.`;
      }
    }
  }
  return idColumn === undefined
    ? 'Its rows go by number, from 1. For ids from a column, pass --id.'
    : `Correct or remove the pair, or name another id column than "${at(table.columns, idColumn)}" with --id.`;
}
