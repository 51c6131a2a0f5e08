// Finds the attributes that travel together: among pairs that do not match, one agrees far more often when
// another does. Each comparison may travel with earlier ones only, so that every dependence is counted once.
import { at } from '../../../core/collections/at.js';
import { leastBy } from '../../../core/collections/least-by.js';
import { range } from '../../../core/collections/range.js';
import type { LevelChances, WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import type { Fit } from './em.js';
import { LevelCounts } from './level-counts.js';
import { levelOf, MISSING, type Observations } from './observations.js';

/** The evidence that a dependence needs, in bits. Two chance coincidences of rare values do not give this much. */
const TO_ACCEPT = 30;

/** The evidence on which an assumed dependence is given up. */
const TO_REJECT = 5;

/** A smaller rise in the chance of agreeing is not worth the second set of chances. */
const LEAST_LIFT = 1.6;

const MOST_GROUPS = 4;

/** Only the rarest agreements are tried as companions, so that a wide file does not take cubic time. */
const MOST_COMPANIONS = 12;

/** What is expected of kin where a dependence was found rather than assumed. */
const FOUND_KIN_SHARE = 0.05;

const [AGREES, DIFFERS] = [0, 1];

/** Pairs that do not match, by which companions agree in them (a bit each), and whether the comparison does. */
type Patterns = ReadonlyMap<number, LevelCounts>;

/**
 * `expected` with the companions that the fit shows, if `mayFind`. The assumed ones stay too,
 * unless the pairs refute them: what one attribute proves to be no home is no home for the others either.
 */
export function withCompanions(
  observations: Observations,
  expected: readonly WeighedComparison[],
  fit: Fit,
  mayFind: boolean,
): WeighedComparison[] {
  const order = orderOf(expected, fit);
  const evidence = expected.map((comparison, index) => {
    const earlier = order.slice(0, Math.min(MOST_COMPANIONS, order.indexOf(index)));
    const patterns = patternsOf(observations, expected, fit, index, earlier);
    const membersOf = (group: number): number[] =>
      earlier.filter((_, bit) => group & (1 << bit)).sort((a, b) => a - b);
    const assumed = comparison.travelsWith.flat().filter((member) => earlier.includes(member));
    return {
      found: mayFind ? findGroups(patterns, earlier.length).map(membersOf) : [],
      assumed,
      refuted: assumed.filter((member) => isRefuted(patterns, 1 << earlier.indexOf(member), comparison)),
    };
  });
  const shown = evidence.flatMap(({ found }) => found.flat());
  const refutedByAny = evidence.flatMap(({ refuted }) => refuted).filter((member) => !shown.includes(member));

  return expected.map((comparison, index) => {
    const { found, assumed, refuted } = at(evidence, index);
    const standing = assumed.filter((member) => !refuted.includes(member) && !refutedByAny.includes(member));
    const travelsWith = [
      ...found,
      ...standing.filter((member) => !found.flat().includes(member)).map((member) => [member]),
    ];
    const chances = comparison.chances.map(({ m, u, together }, level): LevelChances => {
      const fitted = at(at(fit.comparisons, index).chances, level);
      const ofKin = { m: fitted.m, u: FOUND_KIN_SHARE * fitted.m + (1 - FOUND_KIN_SHARE) * fitted.u };
      return { m, u, ...(travelsWith.length > 0 && { together: together ?? ofKin }) };
    });
    return { ...comparison, travelsWith, chances };
  });
}

/** Those that others are assumed to travel with come first, so that the assumptions stand; then the rarest. */
function orderOf(expected: readonly WeighedComparison[], fit: Fit): number[] {
  const assumed = new Set(expected.flatMap(({ travelsWith }) => travelsWith.flat()));
  const rank = (index: number): number =>
    assumed.has(index) ? at(expected, index).travelsWith.length : expected.length;
  const commonness = (index: number): number => chanceOfAgreeing(at(fit.comparisons, index), ({ u }) => u);
  return range(0, expected.length).sort(
    (left, right) => rank(left) - rank(right) || commonness(left) - commonness(right),
  );
}

function chanceOfAgreeing(
  { chances, agreeing }: WeighedComparison,
  chanceOf: (level: LevelChances) => number,
): number {
  return chances.slice(0, agreeing).reduce((sum, level) => sum + chanceOf(level), 0);
}

function patternsOf(
  observations: Observations,
  comparisons: readonly WeighedComparison[],
  { beaten }: Fit,
  index: number,
  companions: readonly number[],
): Patterns {
  const agreeing = new Int32Array(beaten.length);
  companions.forEach((companion, bit) => {
    const levels = (1 << at(comparisons, companion).agreeing) - 1;
    at(observations.comparisons, companion).holding.forEach((holding, pair) => {
      agreeing[pair] = (agreeing[pair] ?? 0) | (holding & levels ? 1 << bit : 0);
    });
  });
  const patterns = new Map<number, LevelCounts>();
  at(observations.comparisons, index).holding.forEach((holding, pair) => {
    const level = levelOf(holding);
    if (level !== MISSING) {
      const pattern = agreeing[pair] ?? 0;
      const counts = patterns.get(pattern) ?? new LevelCounts(2);
      patterns.set(pattern, counts);
      const outcome = level < at(comparisons, index).agreeing ? AGREES : DIFFERS;
      counts.add(outcome, observations.weights[pair] ?? 0, beaten[pair] ?? 0);
    }
  });
  return patterns;
}

/** Greedily, single companions and pairs of them: a street alone may be chance, and with its postcode a home. */
function findGroups(patterns: Patterns, companions: number): number[] {
  const bits = range(0, companions).map((bit) => 1 << bit);
  const groups = [...bits, ...bits.flatMap((one, index) => bits.slice(0, index).map((other) => one | other))];
  let chosen: number[] = [];
  for (let round = 0; round < 2 * MOST_GROUPS && chosen.length < MOST_GROUPS; round++) {
    const best = leastBy(
      groups.map((group) => ({ group, evidence: evidenceFor(patterns, chosen, group) })),
      ({ evidence }) => -evidence,
    );
    if (best === undefined || best.evidence < TO_ACCEPT) {
      break;
    }
    chosen = [...chosen.filter((group) => !holdsIn(group, best.group)), best.group];
  }
  return chosen;
}

/** How much better the pairs that `group` would add are explained as kin than as strangers. */
function evidenceFor(patterns: Patterns, chosen: readonly number[], group: number): number {
  const isKin = (pattern: number): boolean => chosen.some((own) => holdsIn(pattern, own));
  const added = countsWhere(patterns, (pattern) => !isKin(pattern) && holdsIn(pattern, group));
  const strangers = chanceIn(countsWhere(patterns, (pattern) => !isKin(pattern) && !holdsIn(pattern, group)));

  // Pairs were sampled for what else they agree in. Where a group holds less often than its members would by
  // chance, the pairs that lack are those that agree in nothing else.
  const all = countsWhere(patterns, () => true).total;
  const first = group & -group;
  const shareOf = (part: number): number =>
    countsWhere(patterns, (pattern) => !isKin(pattern) && holdsIn(pattern, part)).total / all;
  const byChance = first === group ? 0 : all * shareOf(first) * shareOf(group - first);
  const seen = (added.counts[AGREES] ?? 0) / Math.max(added.total, byChance, Number.MIN_VALUE);
  if (seen < LEAST_LIFT * strangers) {
    return 0;
  }
  // Kin have one set of chances, so pairs that are unlike those already chosen would only blur them.
  const kin = chosen.length > 0 ? chanceIn(countsWhere(patterns, isKin)) : seen;
  return added.size * (divergence(seen, strangers) - divergence(seen, kin));
}

function isRefuted(patterns: Patterns, group: number, comparison: WeighedComparison): boolean {
  const within = countsWhere(patterns, (pattern) => holdsIn(pattern, group));
  const strangers = chanceIn(countsWhere(patterns, (pattern) => !holdsIn(pattern, group)));
  const assumed = chanceOfAgreeing(comparison, (level) => (level.together ?? level).u);
  const seen = within.shareAt(AGREES);
  return within.size * (divergence(seen, assumed) - divergence(seen, strangers)) > TO_REJECT;
}

function holdsIn(pattern: number, group: number): boolean {
  return (pattern & group) === group;
}

function countsWhere(patterns: Patterns, test: (pattern: number) => boolean): LevelCounts {
  const sum = new LevelCounts(2);
  patterns.forEach((counts, pattern) => test(pattern) && sum.addAll(counts));
  return sum;
}

function chanceIn(counts: LevelCounts): number {
  return at(counts.chances([0.5, 0.5]), AGREES);
}

/** In bits a pair: how badly the chance `supposed` explains outcomes that have the chance `seen`. */
function divergence(seen: number, supposed: number): number {
  const part = (chance: number, other: number): number =>
    chance > 0 ? chance * Math.log2(chance / other) : 0;
  return part(seen, supposed) + part(1 - seen, 1 - supposed);
}
