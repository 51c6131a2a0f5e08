import type { ColumnPlan } from '../../coordinator/link/columns/column-plan.js';
import type { Side } from '../../coordinator/model/column-source.js';
import { badInput } from '../../core/runtime/errors.js';

/** The two optional arguments of a command whose pairs may hold the records themselves. */
export function sidesOf(
  left: string | undefined,
  right: string | undefined,
  pairsFlag: string,
): Record<Side, string> | undefined {
  if (left !== undefined && right === undefined) {
    throw badInput(
      `Give both LEFT and RIGHT, or neither if the file of ${pairsFlag} holds the records in left_* and right_* columns.`,
    );
  }
  return left === undefined || right === undefined ? undefined : { left, right };
}

/** Ids that happen to be small numbers would be taken for row numbers without any error. */
export function numberingNote({ ids }: ColumnPlan): string | undefined {
  const numbered = (['left', 'right'] as const).filter((side) => ids[side] === undefined);
  return numbered.length === 0
    ? undefined
    : `The pairs are taken to give the rows of ${numbered.join(' and ').toUpperCase()} by number, with the first ` +
        'record as 1. For ids from a column, pass --id COLUMN or --id LEFT_COLUMN~RIGHT_COLUMN.';
}

/** Those of a command's input files that were given. */
export function givenFiles(files: Readonly<Record<string, string | undefined>>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(files).flatMap(([flag, path]) => (path === undefined ? [] : [[flag, path]])),
  );
}
