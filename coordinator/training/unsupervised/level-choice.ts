// Fits the default levels to the data: drops those that tell nothing, and says which count as agreeing and
// which depend on a value's frequency.
import { at } from '../../../core/collections/at.js';
import { leastBy } from '../../../core/collections/least-by.js';
import { range } from '../../../core/collections/range.js';
import { exactLevelOf } from '../../model/comparison.js';
import type { Chances, LevelChances, WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import { LevelCounts } from './level-counts.js';
import { levelOf, type Observations, type Observed } from './observations.js';

/** A level is worth its lookups if it adds this many bits to the weights of the matches: for each, and in all. */
const WORTH = { perMatch: 0.01, inAll: 8 };

/** A usual level is dropped only if the matches were enough to have shown it this often. */
const ENOUGH_SIGHTINGS = 20;

/**
 * A level counts as agreeing if it weighs this share of what the heaviest does. A home is the same or it is not,
 * and neighbours must not blur it. Other likeness comes by degrees, and were the line drawn high, a pair just
 * under it would be counted twice and outscore one above it.
 */
const AGREEING_SHARE = { ofHome: 0.6, ofOther: 0.3 };

/** A value's own count says something once other rows hold it too, this many on average. */
const ROWS_FOR_TERM_FREQUENCY = 0.5;

export interface ChosenLevels {
  readonly comparison: WeighedComparison;
  readonly observed: Observed;
}

/** Matches and other pairs, by the levels that hold for them. */
type Sightings = ReadonlyMap<number, Record<keyof Chances, LevelCounts>>;

/** `usual` are the labels of the levels that need no proof of their worth. */
export function chooseLevels(
  { comparison, observed }: ChosenLevels,
  usual: readonly string[],
  weights: Observations['weights'],
  posteriors: Float64Array,
): ChosenLevels {
  const sightings = sightingsOf(observed, weights, posteriors);
  const matches = [...sightings.values()].reduce((sum, { m }) => sum + m.total, 0);
  const mayGo = (level: number): boolean =>
    !usual.includes(at(comparison.labels, level)) ||
    matches * at(comparison.chances, level).m >= ENOUGH_SIGHTINGS;

  let kept = range(0, comparison.chances.length);
  for (;;) {
    const fewer = kept
      .slice(1, -1)
      .filter(mayGo)
      .map((level) => kept.filter((other) => other !== level));
    const best = leastBy(fewer, (levels) => -weigh(sightings, comparison, levels));
    const loss = best && weigh(sightings, comparison, kept) - weigh(sightings, comparison, best);
    if (best === undefined || (loss ?? 0) >= Math.max(WORTH.inAll, WORTH.perMatch * matches)) {
      break;
    }
    kept = best;
  }

  return {
    comparison: {
      ...comparison,
      conditions: kept.slice(0, -1).map((level) => at(comparison.conditions, level)),
      labels: kept.map((level) => at(comparison.labels, level)),
      chances: expectedOf(comparison, kept),
    },
    observed: observedAmong(kept, observed),
  };
}

function observedAmong(kept: readonly number[], observed: Observed): Observed {
  const { counted } = observed;
  return {
    ...observed,
    holding: observed.holding.map((holding) => holdingAmong(kept, holding)),
    counted: counted && {
      ...counted,
      pairs: counted.pairs.map(({ holding, count }) => ({ holding: holdingAmong(kept, holding), count })),
    },
  };
}

/** Whether others are assumed to travel with this one of the default comparisons. */
export function isHome(assumed: readonly WeighedComparison[], index: number): boolean {
  return assumed.some(({ travelsWith }) => travelsWith.flat().includes(index));
}

/** How many of the first levels are strong enough to count as agreeing. */
export function agreeingLevels({ chances }: WeighedComparison, ofHome: boolean): number {
  const bits = chances.slice(0, -1).map(({ m, u }) => Math.log2(m / u));
  const enough = Math.max(1, AGREEING_SHARE[ofHome ? 'ofHome' : 'ofOther'] * Math.max(...bits));
  return (
    1 +
    Math.max(
      0,
      bits.findLastIndex((own) => own >= enough),
    )
  );
}

function sightingsOf({ holding }: Observed, weights: Float64Array, posteriors: Float64Array): Sightings {
  const sightings = new Map<number, Record<keyof Chances, LevelCounts>>();
  holding.forEach((levels, pair) => {
    const counts = sightings.get(levels) ?? { m: new LevelCounts(1), u: new LevelCounts(1) };
    sightings.set(levels, counts);
    counts.m.add(0, 1, posteriors[pair] ?? 0);
    counts.u.add(0, weights[pair] ?? 0, 1 - (posteriors[pair] ?? 0));
  });
  sightings.delete(0);
  return sightings;
}

/** The sum of the matches' weights, with only these levels. */
function weigh(sightings: Sightings, comparison: WeighedComparison, kept: readonly number[]): number {
  const [matches, others] = [new LevelCounts(kept.length), new LevelCounts(kept.length)];
  sightings.forEach(({ m, u }, holding) => {
    const level = levelOf(holdingAmong(kept, holding) | (1 << (kept.length - 1)));
    matches.addAll(m, () => level);
    others.addAll(u, () => level);
  });
  const expected = expectedOf(comparison, kept);
  const u = others.chances(expected.map((level) => level.u));
  const bits = matches.chances(expected.map(({ m }) => m)).map((m, level) => Math.log2(m / at(u, level)));
  return bits.reduce((sum, own, level) => sum + own * at(matches.counts, level), 0);
}

function expectedOf({ chances }: WeighedComparison, kept: readonly number[]): LevelChances[] {
  return kept.map((level) => at(chances, level));
}

function holdingAmong(kept: readonly number[], holding: number): number {
  return kept.reduce((bits, level, position) => bits | (((holding >> level) & 1) << position), 0);
}

/** For values that seldom repeat, one would only cap the weight; but for a home, that cap is what is wanted. */
export function withTermFrequencies(
  expected: readonly WeighedComparison[],
  measured: readonly WeighedComparison[],
  rows: number,
): WeighedComparison[] {
  return expected.map((comparison, index) => {
    const repeats = at(at(measured, index).chances, 0).u * rows >= ROWS_FOR_TERM_FREQUENCY;
    const exact = repeats || isHome(expected, index) ? exactLevelOf(comparison.conditions) : undefined;
    return { ...comparison, frequencyLevel: exact?.level === 0 ? 0 : undefined };
  });
}
