// Expectation-maximisation for Fellegi-Sunter: by turns, the chance that each candidate is a match given the
// levels' chances, and the levels' chances given those.
import { at } from '../../core/collections/at.js';
import type { Chances, LevelChances, WeighedComparison } from '../model/definition.js';
import { LevelCounts } from './level-counts.js';
import {
  type Matching,
  matchesPerEnquiry,
  matchingFrom,
  USUAL_MATCHING,
  weighCandidates,
} from './matching.js';
import { levelOf, MISSING, type Observations } from './observations.js';

/** It has converged when a round moves no weight, nor the prior, by more than this many bits. */
const TOLERANCE = 0.005;

/** Next to none. The formulas divide by it. */
const NO_FURTHER = 1e-30;

export interface Fit {
  readonly comparisons: readonly WeighedComparison[];
  readonly prior: number;
  /** For each candidate pair, its weight. */
  readonly bits: Float64Array;
  /** For each pair, the chance that it is a match. */
  readonly posteriors: Float64Array;
  readonly matching: Matching;
  readonly iterations: number;
  readonly converged: boolean;
}

export type ChanceName = keyof Chances | `together ${keyof Chances}`;

export interface FitOptions {
  readonly mostIterations: number;
  /** Which chances stay as expected. `level` counts from 0 within the comparison. */
  readonly isPinned: (chance: ChanceName, comparison: number, level: number) => boolean;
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
  const { rows, weights } = observations;
  const together = expected.map((_, index) => togetherIn(observations, expected, index));
  const pinned = options.pinnedPrior === undefined ? undefined : matchingFrom(options.pinnedPrior * rows);
  // At first no pair is taken for a match. That makes u a little high, and m stays what was expected.
  let posteriors = options.from?.posteriors ?? new Float64Array(weights.length);
  let matching = pinned ?? options.from?.matching ?? USUAL_MATCHING;
  let before: number[] = [];

  for (let iterations = 1; ; iterations++) {
    const isBlind = iterations === 1 && options.from === undefined;
    const comparisons = expected.map((comparison, index) => ({
      ...comparison,
      chances: estimate(observations, index, comparison, at(together, index), {
        posteriors,
        isBlind,
        isPinned: options.isPinned,
      }),
    }));
    const bits = pairWeights(observations, comparisons, together);
    const weighed = weighCandidates(
      observations,
      bits,
      options.isOneToOne ? { ...matching, further: NO_FURTHER } : matching,
    );
    posteriors = weighed.posteriors;
    matching = pinned ?? weighed.matching;

    const prior =
      options.pinnedPrior ?? matchesPerEnquiry(matching) / Math.max(rows, 1 + matching.further, 2);
    const now = [Math.log2(prior), ...comparisons.flatMap(({ chances }) => chances.flatMap(bitsOf))];
    const converged = now.every((own, index) => Math.abs(own - (before[index] ?? Infinity)) < TOLERANCE);
    if (converged || iterations >= options.mostIterations) {
      return { comparisons, prior, bits, posteriors, matching, iterations, converged };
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

interface Step {
  readonly posteriors: Float64Array;
  /** Nothing is known yet of which pairs match. */
  readonly isBlind: boolean;
  readonly isPinned: FitOptions['isPinned'];
}

function estimate(
  { weights, comparisons }: Observations,
  index: number,
  { chances: expected }: WeighedComparison,
  together: Uint8Array,
  { posteriors, isBlind, isPinned }: Step,
): LevelChances[] {
  const counts = (): Record<keyof Chances, LevelCounts> => ({
    m: new LevelCounts(expected.length),
    u: new LevelCounts(expected.length),
  });
  const [apart, joint] = [counts(), counts()];
  const { holding } = at(comparisons, index);
  for (let pair = 0; pair < holding.length; pair++) {
    const level = levelOf(holding[pair] ?? 0);
    // Pairs that agree in a companion are largely matches, so blindly they would say nothing true of kin.
    if (level !== MISSING && !(isBlind && together[pair] === 1)) {
      const { m, u } = together[pair] === 1 ? joint : apart;
      const posterior = posteriors[pair] ?? 0;
      m.add(level, 1, posterior);
      u.add(level, weights[pair] ?? 0, 1 - posterior);
    }
  }

  const learn = (name: ChanceName, seen: LevelCounts, written: readonly number[]): number[] =>
    aroundPins(
      seen.chances(written),
      written,
      written.map((_, level) => !isPinned(name, index, level)),
    );
  const ofKin = expected.map((level) => level.together ?? level);
  const m = learn(
    'm',
    apart.m,
    expected.map((level) => level.m),
  );
  const u = learn(
    'u',
    apart.u,
    expected.map((level) => level.u),
  );
  const mTogether = learn(
    'together m',
    joint.m,
    ofKin.map((level) => level.m),
  );
  const uTogether = learn(
    'together u',
    joint.u,
    ofKin.map((level) => level.u),
  );
  return expected.map(({ together: written }, level) => ({
    m: at(m, level),
    u: at(u, level),
    ...(written && { together: { m: at(mTogether, level), u: at(uTogether, level) } }),
  }));
}

/** The unknown chances share what the pinned ones leave over, if those leave anything. */
function aroundPins(
  learned: readonly number[],
  written: readonly number[],
  isUnknown: readonly boolean[],
): number[] {
  const sumOf = (chances: readonly number[], unknown: boolean): number =>
    chances.reduce((sum, chance, level) => sum + (isUnknown[level] === unknown ? chance : 0), 0);
  const leftOver = 1 - sumOf(written, false);
  const scale = leftOver > 1e-9 ? leftOver / sumOf(learned, true) : 1;
  return learned.map((chance, level) => (at(isUnknown, level) ? chance * scale : at(written, level)));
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
