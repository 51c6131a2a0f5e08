import type { Thresholds } from '../common-definition.js';
import type { Assessment, Score } from '../matcher.js';
import { logOdds, probabilityAt, UNITS_PER_BIT } from '../odds.js';

export interface Standards {
  /** The score before any evidence. */
  readonly start: Score;
  readonly thresholds: Thresholds;
  /** The least probability that is reported. */
  readonly reported: number;
}

export function scoreFor(probability: number): Score {
  return Math.round(logOdds(probability) * UNITS_PER_BIT);
}

export function probabilityOf(score: Score): number {
  return probabilityAt(score / UNITS_PER_BIT);
}

/** What follows from a score that is log-odds. */
export function judge(score: Score, { start, thresholds, reported }: Standards): Omit<Assessment, 'reasons'> {
  const meets = (probability: number): boolean => score >= scoreFor(probability);
  return {
    decision: meets(thresholds.match) ? 'match' : meets(thresholds.possible) ? 'possible' : 'non-match',
    probability: probabilityOf(score),
    weight: (score - start) / UNITS_PER_BIT,
    margin: score - scoreFor(reported),
  };
}
