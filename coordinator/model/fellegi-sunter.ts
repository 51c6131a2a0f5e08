import { at } from '../../core/collections/at.js';
import type { Matcher, Outcome, Possibilities, Score, Scorer } from './matcher.js';

/** Each weight is rounded once, to a millionth of a bit. */
const UNITS_PER_BIT = 1_000_000;

/** A missing value is no evidence either way. */
const MISSING_WEIGHT = 0;

export interface LevelProbabilities {
  /** The chance of this level when two records describe the same thing. */
  readonly m: number;
  /** Its chance when they do not. */
  readonly u: number;
}

export interface FellegiSunterParameters {
  /** The chance that a given row matches a given enquiry. */
  readonly prior: number;
  readonly thresholds: { readonly match: number; readonly possible: number };
  /** For each level of each comparison. */
  readonly levels: readonly (readonly LevelProbabilities[])[];
}

/** A pair's weight is the sum of its levels' log2(m / u), and its odds are the prior odds times 2^weight. */
export function fellegiSunter({ prior, thresholds, levels }: FellegiSunterParameters): Matcher {
  // Rounding can take half a unit from each weight. Allowing for it, a pair exactly on a threshold meets it.
  const scoreFor = (probability: number): Score =>
    Math.ceil((logOdds(probability) - logOdds(prior)) * UNITS_PER_BIT - (levels.length + 1) / 2);
  const matchScore = scoreFor(thresholds.match);
  const possibleScore = scoreFor(thresholds.possible);

  const weigh = (outcomes: readonly (readonly Outcome[])[], share: 'least' | 'most'): Score[][] =>
    outcomes.map((own, comparison) =>
      own.map((outcome) => {
        if (outcome.level === 'missing') {
          return MISSING_WEIGHT;
        }
        const { m, u } = at(at(levels, comparison), outcome.level);
        return Math.round((Math.log2(m) - Math.log2(outcome.share?.[share] ?? u)) * UNITS_PER_BIT);
      }),
    );

  return {
    scorerFor(outcomes): Scorer {
      const greatest = weigh(outcomes, 'least');
      let negatedLeast: Score[][] | undefined;
      return {
        threshold: possibleScore,
        upperBound: (possible) => sumOfGreatest(greatest, possible),
        lowerBound(possible) {
          negatedLeast ??= weigh(outcomes, 'most').map((weights) => weights.map((weight) => -weight));
          return -sumOfGreatest(negatedLeast, possible);
        },
        verdict(actual) {
          const weights = actual.map((outcome, comparison) => at(at(greatest, comparison), outcome));
          const score = weights.reduce((sum, weight) => sum + weight, 0);
          const weight = score / UNITS_PER_BIT;
          return {
            decision: score >= matchScore ? 'match' : score >= possibleScore ? 'possible' : 'non-match',
            probability: 1 / (1 + 2 ** -(weight + logOdds(prior))),
            weight,
            margin: score - possibleScore,
            contributions: weights.map((own) => own / UNITS_PER_BIT),
          };
        },
      };
    },
  };
}

function logOdds(probability: number): number {
  return Math.log2(probability / (1 - probability));
}

/** Every possible outcome is tried: weights need not fall with the level, and missing often beats different. */
function sumOfGreatest(weights: readonly (readonly Score[])[], possible: Possibilities): Score {
  let sum = 0;
  for (let comparison = 0; comparison < weights.length; comparison++) {
    const own = weights[comparison] ?? [];
    let greatest = -Infinity;
    for (let bits = possible[comparison] ?? 0; bits !== 0; bits &= bits - 1) {
      greatest = Math.max(greatest, own[31 - Math.clz32(bits & -bits)] ?? -Infinity);
    }
    sum += greatest;
  }
  return sum;
}
