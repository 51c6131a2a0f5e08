import { at } from '../../../../core/collections/at.js';
import type { Classifier } from '../../../model/classifiers/classifier.js';
import { calibratedOn } from './calibrate.js';
import type { LevelTable } from './level-table.js';
import { logit, STEPS_PER_NAT, whole } from './log-odds.js';
import { baseRateOf, countLevels } from './table-rows.js';

/** The share of a level's pairs that also count for the next one, and so on outwards. */
const NEIGHBOUR_SHARE = 0.15;

export function fitNaiveBayes(table: LevelTable): Classifier {
  const rate = baseRateOf(table);
  // Imagined pairs at the base rate, enough to hold one of the rarer kind, so that a level never seen weighs 0.
  const imagined = 1 / Math.min(rate, 1 - rate);
  const weights = countLevels(table).map((counts) => {
    const others = blurred(counts.others);
    return blurred(counts.matches).map((matches, level) => {
      const odds = (matches + imagined * rate) / (at(others, level) + imagined * (1 - rate));
      return whole((Math.log(odds) - logit(rate)) * STEPS_PER_NAT);
    });
  });
  // Features of one attribute repeat each other, so the sum is far too sure of itself.
  return calibratedOn({ kind: 'additive', weights }, table);
}

function blurred(counts: readonly number[]): number[] {
  const present = counts.slice(0, -1);
  const near = (level: number): number =>
    present.reduce((sum, count, other) => sum + count * NEIGHBOUR_SHARE ** Math.abs(other - level), 0);
  return [...present.map((_, level) => near(level)), ...counts.slice(-1)];
}
