import { at } from '../../../core/collections/at.js';
import type { LevelChances, FellegiSunterDefinition } from './definition.js';
import type { Matcher, Outcome, Possibilities, Score, Scorer, SiteCounts } from '../matcher.js';
import { logOdds, probabilityAt, UNITS_PER_BIT } from '../odds.js';
import { chancesAt, priorAt } from './site-chances.js';

/** A missing value is no evidence either way. */
const MISSING_WEIGHT = 0;

/** One comparison's weight for each of its outcomes. */
interface Weights {
  readonly apart: readonly Score[];
  /** For when all of some group of companions agree. */
  readonly together: readonly Score[];
  readonly companions: readonly (readonly Companion[])[];
}

interface Companion {
  readonly comparison: number;
  /** The bits of its outcomes that count as agreeing. */
  readonly agreeing: number;
}

/** A pair's weight is the sum of its levels' log2(m / u), and its odds are the prior odds times 2^weight. */
export function fellegiSunter(
  definition: FellegiSunterDefinition,
  reported = definition.thresholds.possible,
): Matcher {
  const { possible, match } = definition.thresholds;
  return {
    needsTallies: definition.scalesToSite,
    scorerFor: (outcomes, site) => scorerFor(definition, outcomes, site, reported),
    scaleAt: (site) => ({
      start: logOdds(priorAt(definition, site)),
      possible: logOdds(possible),
      match: logOdds(match),
    }),
    reportingFrom: (probability) => fellegiSunter(definition, probability),
  };
}

function scorerFor(
  definition: FellegiSunterDefinition,
  outcomes: readonly (readonly Outcome[])[],
  site: SiteCounts,
  reported: number,
): Scorer {
  const { thresholds, comparisons } = definition;
  const priorBits = logOdds(priorAt(definition, site));
  // Rounding can take half a unit from each weight. Allowing for it, a pair exactly on a threshold meets it.
  const scoreFor = (probability: number): Score =>
    Math.ceil((logOdds(probability) - priorBits) * UNITS_PER_BIT - (comparisons.length + 1) / 2);
  const matchScore = scoreFor(thresholds.match);
  const possibleScore = scoreFor(thresholds.possible);
  const threshold = scoreFor(reported);

  const agreeingBits = (comparison: number): number =>
    at(outcomes, comparison).reduce(
      (bits, { level }, position) =>
        level !== 'missing' && level < at(comparisons, comparison).agreeing ? bits | (1 << position) : bits,
      0,
    );
  const weigh = (share: 'least' | 'most', sign: 1 | -1): Weights[] =>
    comparisons.map((comparison, index) => {
      const chances = definition.scalesToSite ? chancesAt(comparison, site) : comparison.chances;
      const weights = (isTogether: boolean): Score[] =>
        at(outcomes, index).map((outcome) => sign * weightOf(chances, outcome, share, isTogether));
      const companions = comparison.travelsWith.map((group) =>
        group.map((other) => ({ comparison: other, agreeing: agreeingBits(other) })),
      );
      return { apart: weights(false), together: companions.length > 0 ? weights(true) : [], companions };
    });

  const greatest = weigh('least', 1);
  let negatedLeast: Weights[] | undefined;
  return {
    threshold,
    upperBound: (possible) => sumOfGreatest(greatest, possible),
    lowerBound: (possible) => -sumOfGreatest((negatedLeast ??= weigh('most', -1)), possible),
    verdict(actual) {
      const agrees = ({ comparison, agreeing }: Companion): boolean =>
        (agreeing & (1 << at(actual, comparison))) !== 0;
      const countedWith = greatest.map(({ companions }, index) =>
        at(at(outcomes, index), at(actual, index)).level === 'missing'
          ? undefined
          : companions.find((group) => group.every(agrees))?.map(({ comparison }) => comparison),
      );
      const weights = greatest.map(({ apart, together }, index) =>
        at(countedWith[index] === undefined ? apart : together, at(actual, index)),
      );
      const score = weights.reduce((sum, weight) => sum + weight, 0);
      const weight = score / UNITS_PER_BIT;
      return {
        decision: score >= matchScore ? 'match' : score >= possibleScore ? 'possible' : 'non-match',
        probability: probabilityAt(weight + priorBits),
        weight,
        margin: score - threshold,
        contributions: weights.map((own) => own / UNITS_PER_BIT),
        countedWith,
      };
    },
  };
}

function weightOf(
  chances: readonly LevelChances[],
  outcome: Outcome,
  share: 'least' | 'most',
  isTogether: boolean,
): Score {
  if (outcome.level === 'missing') {
    return MISSING_WEIGHT;
  }
  const level = at(chances, outcome.level);
  const { m, u } = (isTogether ? level.together : undefined) ?? {
    m: level.m,
    u: outcome.share?.[share] ?? level.u,
  };
  return Math.round((Math.log2(m) - Math.log2(u)) * UNITS_PER_BIT);
}

/** While it is open whether a companion agrees, a comparison may get either of its two sets of weights. */
function sumOfGreatest(weights: readonly Weights[], possible: Possibilities): Score {
  let sum = 0;
  let index = 0;
  for (const { apart, together, companions } of weights) {
    let mayBeTogether = false;
    let mayBeApart = true;
    for (const group of companions) {
      let allMayAgree = true;
      let oneMayNot = false;
      for (const { comparison, agreeing } of group) {
        const theirs = possible[comparison] ?? 0;
        allMayAgree &&= (theirs & agreeing) !== 0;
        oneMayNot ||= (theirs & ~agreeing) !== 0;
      }
      mayBeTogether ||= allMayAgree;
      mayBeApart &&= oneMayNot;
    }
    const bits = possible[index++] ?? 0;
    sum += Math.max(greatestOf(apart, mayBeApart ? bits : 0), greatestOf(together, mayBeTogether ? bits : 0));
  }
  return sum;
}

/** Every possible outcome is tried: weights need not fall with the level, and missing often beats different. */
function greatestOf(weights: readonly Score[], possible: number): Score {
  let greatest = -Infinity;
  for (let bits = possible; bits !== 0; bits &= bits - 1) {
    greatest = Math.max(greatest, weights[31 - Math.clz32(bits & -bits)] ?? -Infinity);
  }
  return greatest;
}
