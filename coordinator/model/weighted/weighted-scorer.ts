import { at } from '../../../core/collections/at.js';
import { sumOf } from '../../../core/collections/sum-of.js';
import type { Thresholds } from '../common-definition.js';
import type { Outcome, Possibilities, Score, Scorer } from '../matcher.js';
import { logOdds } from '../odds.js';

/** The score of a mean of 1. */
const WHOLE = 1e12;

/** A mean is given to this many decimals, which hides the rounding of its terms. */
const DECIMALS = 9;

/** Means of 0 and 1 have no log odds, so they are drawn as if they were this far from there. */
const EDGE = 0.001;

/** A term's steps may need several comparisons. It scores by the first step, in any of them, that holds. */
export interface ScoredTerm {
  /** The positions of its comparisons, strictest first. */
  readonly span: readonly number[];
  /** For each of those, the score of each level but "anything else". */
  readonly scores: readonly (readonly Score[])[];
  readonly missing: Score;
}

/** A term's score at each outcome of one comparison, or undefined where a later comparison decides. */
type Choices = readonly (Score | undefined)[];

export function scoreOf(mean: number): Score {
  return Math.round(mean * WHOLE);
}

/** A mean on the scale that every matcher's weights are shown in. */
export function bitsOf(mean: number): number {
  return logOdds(Math.min(1 - EDGE, Math.max(EDGE, mean)));
}

export function scorerFor(
  terms: readonly ScoredTerm[],
  outcomes: readonly (readonly Outcome[])[],
  thresholds: Thresholds,
  reported: number,
): Scorer {
  const spans = terms.map(({ span }) => span);
  const choices = terms.flatMap(({ span, scores, missing }) =>
    span.map((comparison, index): Choices => {
      const isLast = index === span.length - 1;
      return at(outcomes, comparison).map(({ level }) => {
        const ofStep = level === 'missing' ? undefined : at(scores, index)[level];
        const otherwise = level === 'missing' ? missing : 0;
        return ofStep ?? (isLast ? otherwise : undefined);
      });
    }),
  );
  // Each term is rounded, and that must not take a sum that is exactly on a threshold below it.
  const leastFor = (mean: number): Score => scoreOf(mean) - terms.length;
  const threshold = leastFor(reported);

  const bound = (possible: Possibilities, better: (left: Score, right: Score) => Score): Score =>
    sumOf(spans.map((span) => termBound(span, choices, possible, better)));

  return {
    threshold,
    upperBound: (possible) => bound(possible, Math.max),
    lowerBound: (possible) => bound(possible, Math.min),
    verdict(actual) {
      const scoreAt = (comparison: number): Score | undefined =>
        at(choices, comparison)[at(actual, comparison)];
      const deciding = spans.map((span) => span.find((comparison) => scoreAt(comparison) !== undefined));
      const parts = actual.map((_, comparison) =>
        deciding.includes(comparison) ? (scoreAt(comparison) ?? 0) : 0,
      );
      const score = sumOf(parts);
      const meets = (mean: number): boolean => score >= leastFor(mean);
      const probability = Number((score / WHOLE).toFixed(DECIMALS));
      const weight = bitsOf(probability) - bitsOf(0);
      return {
        decision: meets(thresholds.match) ? 'match' : meets(thresholds.possible) ? 'possible' : 'non-match',
        probability,
        weight,
        margin: score - threshold,
        contributions: parts.map((part) => (part === 0 ? 0 : (weight * part) / score)),
        countedWith: [],
      };
    },
  };
}

/** The best score, by `better`, of the outcomes that are possible and that no earlier comparison is sure to hide. */
function termBound(
  span: readonly number[],
  choices: readonly Choices[],
  possible: Possibilities,
  better: (left: Score, right: Score) => Score,
): Score {
  let best: Score | undefined;
  for (const comparison of span) {
    const own = at(choices, comparison);
    let mayPassOn = false;
    for (let bits = at(possible, comparison); bits !== 0; bits &= bits - 1) {
      const score = own[31 - Math.clz32(bits & -bits)];
      mayPassOn ||= score === undefined;
      best = score === undefined ? best : better(best ?? score, score);
    }
    if (!mayPassOn) {
      break;
    }
  }
  return best ?? 0;
}
