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
