// Alignments in which an equal pair of code points scores 1, and an unequal pair or a gap scores -1.
// Both take text of up to `LONGEST_ALIGNED` code points.
import { LONGEST_ALIGNED, overCodePoints } from '../code-points.js';
import type { Ratio } from './measure.js';

// Reused by every call.
const row = new Int32Array(LONGEST_ALIGNED + 1);

/** The best score of the whole texts, on the scale from its least to its greatest possible value. */
export const needlemanWunsch = overCodePoints((left, right): Ratio => {
  const longer = Math.max(left.length, right.length);
  return { part: bestScore(left, right, false) + longer, whole: 2 * longer };
});

/** The best score of any two stretches, as a share of the shorter text. */
export const smithWaterman = overCodePoints((left, right): Ratio => ({
  part: bestScore(left, right, true),
  whole: Math.min(left.length, right.length),
}));

function bestScore(left: string, right: string, local: boolean): number {
  const floor = local ? 0 : -2 * LONGEST_ALIGNED;
  for (let column = 0; column <= right.length; column++) {
    row[column] = Math.max(floor, 0 - column);
  }
  let best = 0;
  for (let index = 0; index < left.length; index++) {
    const unit = left.charCodeAt(index);
    let diagonal = row[0] ?? 0;
    let score = Math.max(floor, diagonal - 1);
    row[0] = score;
    for (let column = 1; column <= right.length; column++) {
      const above = row[column] ?? 0;
      const paired = diagonal + (unit === right.charCodeAt(column - 1) ? 1 : -1);
      score = Math.max(floor, paired, above - 1, score - 1);
      best = Math.max(best, score);
      row[column] = score;
      diagonal = above;
    }
  }
  return local ? best : (row[right.length] ?? 0);
}
