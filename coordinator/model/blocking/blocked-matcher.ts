import { at } from '../../../core/collections/at.js';
import type { Matcher, Reason, Scorer, Verdict } from '../matcher.js';

/** What explanations call a blocker, and a pair's failing it. */
export const BLOCKER = 'blocker';
export const NOT_PASSED = 'not passed';

/** Below every score and threshold, yet finite, so that bounds can still be subtracted. */
const BLOCKED_SCORE = -(2 ** 52);

/** In bits. A waterfall cannot draw probability 0, so a blocked pair ends this far under both its own weight and `possible`. */
const SHORTFALL = 10;

/** A matcher for one more comparison, the last, at whose first level a pair must be for any other to count. */
export function blockedMatcher(matcher: Matcher): Matcher {
  return {
    ...matcher,
    scorerFor(outcomes, site) {
      const { start, possible } = matcher.scaleAt(site);
      const passing = at(outcomes, outcomes.length - 1)[0]?.level === 0 ? 1 : 0;
      return blockedScorer(matcher.scorerFor(outcomes.slice(0, -1), site), passing, possible - start);
    },
    reportingFrom: (probability) => blockedMatcher(matcher.reportingFrom(probability)),
    summarise(reasons): Reason[] {
      const own = reasons.slice(0, -1);
      const blocker = at(reasons, own.length);
      const summary = matcher.summarise?.(own) ?? own;
      return blocker.level === 'missing' ? [...summary, { ...blocker, level: NOT_PASSED }] : summary;
    },
  };
}

/** `passing` has the bit of the outcome that passes, unless no row can. */
function blockedScorer(scorer: Scorer, passing: number, possibleWeight: number): Scorer {
  const aboveBlocked = (score: number): number => Math.max(score, BLOCKED_SCORE + 1);
  const threshold = aboveBlocked(scorer.threshold);
  return {
    threshold,
    upperBound: (possible) =>
      ((possible.at(-1) ?? 0) & passing) === 0
        ? BLOCKED_SCORE
        : aboveBlocked(scorer.upperBound(possible.slice(0, -1))),
    lowerBound: (possible) =>
      ((possible.at(-1) ?? 0) & ~passing) === 0
        ? aboveBlocked(scorer.lowerBound(possible.slice(0, -1)))
        : BLOCKED_SCORE,
    verdict(actual): Verdict {
      const verdict = scorer.verdict(actual.slice(0, -1));
      if (((1 << at(actual, actual.length - 1)) & passing) !== 0) {
        return { ...verdict, contributions: [...verdict.contributions, 0] };
      }
      const weight = Math.min(verdict.weight, possibleWeight) - SHORTFALL;
      return {
        ...verdict,
        decision: 'non-match',
        probability: 0,
        weight,
        margin: BLOCKED_SCORE - threshold,
        contributions: [...verdict.contributions, weight - verdict.weight],
      };
    },
  };
}
