import { codePointCount, hasSurrogates, LONGEST_ALIGNED, respelt } from '../code-points.js';
import type { EditLimit } from '../kinds.js';

/** The work grows with the square of the limit, and text this far apart is not a misspelling. */
export const MAX_EDITS = 10;

/** The greatest lengths at which `by-length` allows 1, 2, 3 and 4 edits. Beyond them it allows 5. */
export const LENGTH_STEPS: readonly number[] = [6, 10, 20, 30];

const UNREACHED = -2 * LONGEST_ALIGNED - 4;

// Reused by every call: this is the innermost loop of both sides.
const furthest = new Int32Array(2 * LONGEST_ALIGNED + 3);
const ORIGIN = LONGEST_ALIGNED + 1;

/** How many edits a limit allows when the shorter value has this many code points. */
export function editsAtLength(limit: EditLimit, length: number): number {
  if (limit !== 'by-length') {
    return limit;
  }
  let edits = 1;
  while (length > (LENGTH_STEPS[edits - 1] ?? Infinity)) {
    edits++;
  }
  return edits;
}

export function withinEditsOf(limit: EditLimit, value: string): (other: string) => boolean {
  if (limit !== 'by-length') {
    return (other) => editDistance(value, other, limit) <= limit;
  }
  const max = editsAtLength(limit, codePointCount(value));
  return (other) => {
    const edits = editDistance(value, other, max);
    return edits <= max && edits <= editsAtLength(limit, codePointCount(other));
  };
}

/**
 * The optimal string alignment distance over code points, or `max + 1` if it is greater than `max`, which
 * is at most `LONGEST_ALIGNED`. An edit inserts, deletes or substitutes a code point, or swaps two
 * neighbours.
 */
export function editDistance(left: string, right: string, max: number): number {
  if (left === right) {
    return 0;
  }
  if (hasSurrogates(left) || hasSurrogates(right)) {
    return unitDistance(...respelt(left, right), max);
  }
  return unitDistance(left, right, max);
}

/**
 * Ukkonen's method: for each number of edits, how far along `left` an alignment can get on each diagonal.
 * It takes time in proportion to `max` times the length, and gives up on unlike text within a few steps.
 */
function unitDistance(left: string, right: string, max: number): number {
  const goal = right.length - left.length;
  if (Math.abs(goal) > max) {
    return max + 1;
  }
  for (let diagonal = -max - 1; diagonal <= max + 1; diagonal++) {
    furthest[ORIGIN + diagonal] = UNREACHED;
  }
  furthest[ORIGIN] = -1;

  for (let edits = 0; edits <= max; edits++) {
    let below = UNREACHED;
    for (let diagonal = -edits; diagonal <= edits; diagonal++) {
      const same = furthest[ORIGIN + diagonal] ?? UNREACHED;
      const above = furthest[ORIGIN + diagonal + 1] ?? UNREACHED;
      const end = Math.min(left.length, right.length - diagonal);
      const swapped =
        same >= 0 &&
        same + 1 < end &&
        left.charCodeAt(same) === right.charCodeAt(same + diagonal + 1) &&
        left.charCodeAt(same + 1) === right.charCodeAt(same + diagonal);

      let position = Math.min(end, Math.max(same + (swapped ? 2 : 1), below, above + 1));
      while (position < end && left.charCodeAt(position) === right.charCodeAt(position + diagonal)) {
        position++;
      }
      if (diagonal === goal && position === left.length) {
        return edits;
      }
      below = same;
      furthest[ORIGIN + diagonal] = position;
    }
  }
  return max + 1;
}
