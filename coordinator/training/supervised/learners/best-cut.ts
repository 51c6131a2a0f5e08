import { LEVEL_SLOTS } from '../../../model/classifiers/additive.js';
import { type Way, WAYS } from '../../../model/classifiers/classifier.js';

/** A tree is fitted to two numbers for each pair. What a node predicts follows from their sums. */
export interface Targets {
  readonly pulls: Float64Array;
  readonly weights: Float64Array;
}

export interface Totals {
  readonly pull: number;
  readonly weight: number;
}

export interface SplitRule {
  /** How well one value fits pairs with these sums. A split gains its branches' merits, less its own. */
  readonly merit: (pull: number, weight: number) => number;
  /** Of a branch. */
  readonly leastWeight: number;
}

export interface Cut {
  readonly cut: number;
  readonly way: Way;
  /** Of both branches. */
  readonly merit: number;
  readonly closer: Totals;
}

const pullAt = new Float64Array(LEVEL_SLOTS);
const weightAt = new Float64Array(LEVEL_SLOTS);

/**
 * The best way to part the rows by one feature, if it has more merit than `toBeat`. Given a `place` from 0 to
 * 1, the only cut tried is the one that far through the levels that the rows have.
 */
export function bestCut(
  { column, levels }: { readonly column: Uint8Array; readonly levels: number },
  rows: Int32Array,
  { pulls, weights }: Targets,
  totals: Totals,
  { merit, leastWeight }: SplitRule,
  toBeat: number,
  place: number | undefined,
): Cut | undefined {
  pullAt.fill(0);
  weightAt.fill(0);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index] ?? 0;
    const level = column[row] ?? 0;
    pullAt[level] = (pullAt[level] ?? 0) + (pulls[row] ?? 0);
    weightAt[level] = (weightAt[level] ?? 0) + (weights[row] ?? 0);
  }

  const missing = levels - 1;
  const missingPull = pullAt[missing] ?? 0;
  const missingWeight = weightAt[missing] ?? 0;
  let best: Cut | undefined;
  const consider = (cut: number, way: Way, pull: number, weight: number): void => {
    if (weight >= leastWeight && totals.weight - weight >= leastWeight) {
      const both = merit(pull, weight) + merit(totals.pull - pull, totals.weight - weight);
      if (both > (best?.merit ?? toBeat)) {
        best = { cut, way, merit: both, closer: { pull, weight } };
      }
    }
  };

  const first = nextHeld(0, missing);
  let last = missing - 1;
  while (last > first && weightAt[last] === 0) {
    last--;
  }
  const drawn = place === undefined ? undefined : first + Math.floor(place * (last - first));
  let pull = 0;
  let weight = 0;
  for (let level = first; level < missing;) {
    const next = nextHeld(level + 1, missing);
    pull += pullAt[level] ?? 0;
    weight += weightAt[level] ?? 0;
    if (next === missing) {
      consider(missing - 1, WAYS.further, pull, weight);
    } else if (drawn === undefined || (level <= drawn && drawn < next)) {
      // Levels that no row has go with the nearer of their neighbours.
      const cut = drawn ?? (level + next - 1) >> 1;
      consider(cut, missingWeight > 0 ? WAYS.further : WAYS.stay, pull, weight);
      if (missingWeight > 0) {
        consider(cut, WAYS.closer, pull + missingPull, weight + missingWeight);
      }
    }
    level = next;
  }
  return best;
}

function nextHeld(from: number, end: number): number {
  let level = from;
  while (level < end && weightAt[level] === 0) {
    level++;
  }
  return level;
}
