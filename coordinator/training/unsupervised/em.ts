// Expectation-maximisation for Fellegi-Sunter: by turns, the chance that each candidate is a match given the
// levels' chances, and the levels' chances given those.
import { at } from '../../../core/collections/at.js';
import type { LevelChances, WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import { type Constraints, estimate } from './estimate.js';
import {
  type Beliefs,
  type Matching,
  matchesPerEnquiry,
  matchingFrom,
  USUAL_MATCHING,
  weighCandidates,
} from './matching.js';
import { levelOf, type Observations } from './observations.js';

/** It has converged when a round moves no weight, nor the prior, by more than this many bits. */
const TOLERANCE = 0.005;

/** Next to none. The formulas divide by it. */
const NO_FURTHER = 1e-30;

export interface Fit extends Beliefs {
  readonly comparisons: readonly WeighedComparison[];
  readonly prior: number;
  /** For each candidate pair, its weight. */
  readonly bits: Float64Array;
  readonly matching: Matching;
  readonly iterations: number;
  readonly converged: boolean;
}

export interface FitOptions {
  readonly mostIterations: number;
  readonly constraints: Constraints;
  readonly isOneToOne: boolean;
  readonly pinnedPrior?: number | undefined;
  /** An earlier fit to the same pairs, to go on from. */
  readonly from?: Fit | undefined;
}

/** The chances in `expected` are where it starts, what it smooths towards, and what a pinned number stays at. */
export function fit(
  observations: Observations,
  expected: readonly WeighedComparison[],
  options: FitOptions,
): Fit {
  const { rows } = observations;
  const together = expected.map((_, index) => togetherIn(observations, expected, index));
  const pinned = options.pinnedPrior === undefined ? undefined : matchingFrom(options.pinnedPrior * rows);
  let beliefs: Beliefs | undefined = options.from;
  let matching = pinned ?? options.from?.matching ?? USUAL_MATCHING;
  let before: number[] = [];

  for (let iterations = 1; ; iterations++) {
    const { constraints } = options;
    const comparisons = expected.map((comparison, index) => ({
      ...comparison,
      chances: estimate(observations, index, comparison, {
        beliefs,
        together: at(together, index),
        constraints,
      }),
    }));
    const bits = pairWeights(observations, comparisons, together);
    const weighed = weighCandidates(
      observations,
      bits,
      options.isOneToOne ? { ...matching, further: NO_FURTHER } : matching,
    );
    beliefs = weighed;
    matching = pinned ?? weighed.matching;

    const prior =
      options.pinnedPrior ?? matchesPerEnquiry(matching) / Math.max(rows, 1 + matching.further, 2);
    const now = [Math.log2(prior), ...comparisons.flatMap(({ chances }) => chances.flatMap(bitsOf))];
    const converged = now.every((own, index) => Math.abs(own - (before[index] ?? Infinity)) < TOLERANCE);
    if (converged || iterations >= options.mostIterations) {
      return { comparisons, ...weighed, prior, bits, matching, iterations, converged };
    }
    before = now;
  }
}

/** Marks the pairs for which a comparison's `together` chances hold. */
function togetherIn(
  observations: Observations,
  comparisons: readonly WeighedComparison[],
  index: number,
): Uint8Array {
  const marks = new Uint8Array(observations.weights.length);
  for (const group of at(comparisons, index).travelsWith) {
    const members = group.map((other) => ({
      holding: at(observations.comparisons, other).holding,
      agreeing: (1 << at(comparisons, other).agreeing) - 1,
    }));
    for (let pair = 0; pair < marks.length; pair++) {
      marks[pair] ||= members.every(({ holding, agreeing }) => (holding[pair] ?? 0) & agreeing) ? 1 : 0;
    }
  }
  return marks;
}

/** In bits, for the candidates. */
function pairWeights(
  observations: Observations,
  comparisons: readonly WeighedComparison[],
  together: readonly Uint8Array[],
): Float64Array {
  const sums = new Float64Array(observations.weights.length);
  comparisons.forEach(({ chances, frequencyLevel }, index) => {
    const { holding, shares } = at(observations.comparisons, index);
    const isTogether = at(together, index);
    const bits = chances.map(bitsOf);
    for (const { firstPair, candidates } of observations.enquiries) {
      for (let pair = firstPair; pair < firstPair + candidates; pair++) {
        const level = levelOf(holding[pair] ?? 0);
        const share = level === frequencyLevel && isTogether[pair] === 0 ? (shares[pair] ?? 0) : 0;
        const own =
          share > 0 ? Math.log2(at(chances, level).m / share) : bits[level]?.[isTogether[pair] ?? 0];
        sums[pair] = (sums[pair] ?? 0) + (own ?? 0);
      }
    }
  });
  return sums;
}

/** A level's weight apart, and together. */
function bitsOf(level: LevelChances): number[] {
  return [level, level.together ?? level].map(({ m, u }) => Math.log2(m / u));
}
