/** The work grows with the square of the limit, and text this far apart is not a misspelling. */
export const MAX_EDITS = 10;

const SURROGATE = /[\ud800-\udfff]/;
const UNREACHED = -2 * MAX_EDITS - 4;

// Reused by every call: this is the innermost loop of both sides.
const furthest = new Int32Array(2 * MAX_EDITS + 3);
const ORIGIN = MAX_EDITS + 1;

/**
 * The optimal string alignment distance over code points, or `max + 1` if it is greater than `max`.
 * An edit inserts, deletes or substitutes a code point, or swaps two neighbours.
 */
export function editDistance(left: string, right: string, max: number): number {
  if (left === right) {
    return 0;
  }
  if (SURROGATE.test(left) || SURROGATE.test(right)) {
    const units = new Map<string, string>();
    return unitDistance(oneUnitEach(left, units), oneUnitEach(right, units), max);
  }
  return unitDistance(left, right, max);
}

/** Respells text so that every code point is one UTF-16 unit. Only equality of units matters afterwards. */
function oneUnitEach(text: string, units: Map<string, string>): string {
  let respelt = '';
  for (const codePoint of text) {
    const unit = units.get(codePoint) ?? String.fromCharCode(units.size);
    units.set(codePoint, unit);
    respelt += unit;
  }
  return respelt;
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
