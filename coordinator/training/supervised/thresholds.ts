import { leastBy } from '../../../core/collections/least-by.js';
import { range } from '../../../core/collections/range.js';
import type { Thresholds } from '../../model/common-definition.js';
import type { Accuracy, Goal } from './train-options.js';

/** F1 is averaged over this many bits on each side of a threshold, since its very peak is mostly luck. */
const SMOOTHING = [-0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75];

/** `possible` is this many bits of odds below `match`. */
const POSSIBLE_BITS = 2;

const LEAST_PROBABILITY = 1e-6;

/** Held-out probabilities, and for each, 1 if the pair is a match. */
export interface Judged {
  readonly probabilities: ArrayLike<number>;
  readonly labels: Uint8Array;
}

export function accuracyAt({ probabilities, labels }: Judged, threshold: number): Accuracy {
  let [correct, reported, matches] = [0, 0, 0];
  labels.forEach((label, row) => {
    const isReported = (probabilities[row] ?? 0) >= threshold ? 1 : 0;
    correct += isReported * label;
    reported += isReported;
    matches += label;
  });
  const share = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);
  return {
    precision: share(correct, reported),
    recall: share(correct, matches),
    f1: share(2 * correct, reported + matches),
  };
}

/** In bits a pair. */
export function logLossOf({ probabilities, labels }: Judged): number {
  const total = labels.reduce((sum, label, row) => {
    const probability = probabilities[row] ?? 0;
    return sum - Math.log2(Math.max(LEAST_PROBABILITY, label === 1 ? probability : 1 - probability));
  }, 0);
  return total / Math.max(1, labels.length);
}

/** A precision that no threshold reaches gets the one that comes nearest. */
export function thresholdsFor(judged: Judged, goal: Goal): Thresholds {
  const bits = bitsFor(judged, goal);
  return { match: chanceOf(bits), possible: chanceOf(bits - POSSIBLE_BITS) };
}

function bitsFor(judged: Judged, goal: Goal): number {
  const tried = (least: number, most: number): number[] =>
    range(8 * least, 8 * most + 1).map((eighths) => eighths / 8);
  const at = (bits: number): Accuracy => accuracyAt(judged, chanceOf(bits));
  switch (goal.kind) {
    case 'costs':
      // The probabilities are calibrated, so this is where the two expected costs are equal.
      return Math.log2(goal.falseMatch / goal.missedMatch);
    case 'precision': {
      const all = tried(-3, 14);
      return (
        all.find((bits) => at(bits).precision >= goal.least) ??
        leastBy(all, (bits) => -at(bits).precision) ??
        0
      );
    }
    case 'f1': {
      // Of thresholds that do equally well, the one nearest to even odds.
      const nearestFirst = tried(-3, 2).sort((left, right) => Math.abs(left) - Math.abs(right));
      return (
        leastBy(nearestFirst, (bits) => -SMOOTHING.reduce((sum, step) => sum + at(bits + step).f1, 0)) ?? 0
      );
    }
  }
}

/** Rounded as a model file shows it, and never to 0 or 1. */
function chanceOf(bits: number): number {
  const lesser = Math.max(LEAST_PROBABILITY, Number((1 / (1 + 2 ** Math.abs(bits))).toPrecision(3)));
  return bits > 0 ? Number((1 - lesser).toFixed(9)) : lesser;
}
