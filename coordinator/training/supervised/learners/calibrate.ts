import { at } from '../../../../core/collections/at.js';
import { sumOf } from '../../../../core/collections/sum-of.js';
import type { Calibration, Classifier, Formula } from '../../../model/classifiers/classifier.js';
import { rawEvaluatorOf } from '../../../model/classifiers/evaluator.js';
import type { Score } from '../../../model/matcher.js';
import { UNITS_PER_BIT } from '../../../model/odds.js';
import type { LevelTable } from './level-table.js';
import { logit, STEPS_PER_NAT, UNITS_PER_NAT, whole } from './log-odds.js';
import { fitLogistic } from './logistic.js';
import { baseRateOf, levelsByRow } from './table-rows.js';

/** For scores that tell nothing, or the opposite of the truth: in bits for each standard deviation. */
const LEAST_SLOPE = 0.001;

/** Platt's method. His targets fall short of 0 and 1, so that separable scores get a finite slope. */
export function calibrationFor(scores: ArrayLike<Score>, labels: ArrayLike<number>): Calibration {
  const values = Array.from(scores);
  if (values.length === 0) {
    return { slope: 1, offset: 0 };
  }
  const matches = sumOf(Array.from(labels));
  const targets = Array.from(labels, (label) =>
    label === 1 ? (matches + 1) / (matches + 2) : 1 / (values.length - matches + 2),
  );
  const mean = sumOf(values) / values.length;
  const deviation = Math.sqrt(sumOf(values.map((value) => (value - mean) ** 2)) / values.length);
  const spread = deviation > 0 ? deviation : UNITS_PER_BIT;
  const inputs = values.map((value) => [(value - mean) / spread]);

  const { bias, weights } = fitLogistic(inputs, targets, 0);
  const isRising = at(weights, 0) > LEAST_SLOPE;
  const slope = ((isRising ? at(weights, 0) : LEAST_SLOPE) * UNITS_PER_BIT) / spread;
  const atMean = isRising ? bias * UNITS_PER_BIT : logit(sumOf(targets) / targets.length) * UNITS_PER_NAT;
  return { slope, offset: whole(atMean - slope * mean) };
}

/** `calibration` is for the scores that the classifier gives now. */
export function calibrated(classifier: Classifier, { slope, offset }: Calibration): Classifier {
  const own = classifier.calibration;
  return {
    ...classifier,
    calibration: { slope: slope * own.slope, offset: whole(slope * own.offset + offset) },
  };
}

/** For a formula whose value is log-odds, once `bias` nats are added. */
export function asLogOdds(
  formula: Formula,
  table: LevelTable,
  bias: number,
  steps = STEPS_PER_NAT,
): Classifier {
  const calibration = { slope: UNITS_PER_NAT / steps, offset: whole(bias * UNITS_PER_NAT) };
  return { ...formula, start: startOf(table), calibration };
}

/** For a formula whose value only puts pairs in order. */
export function calibratedOn(formula: Formula, table: LevelTable): Classifier {
  const evaluator = rawEvaluatorOf(formula);
  const levels = levelsByRow(table);
  const width = table.features.length;
  const values = Array.from(table.labels, (_, row) =>
    evaluator.value(levels.subarray(row * width, (row + 1) * width)),
  );
  return { ...formula, start: startOf(table), calibration: calibrationFor(values, table.labels) };
}

function startOf(table: LevelTable): Score {
  return whole(logit(baseRateOf(table)) * UNITS_PER_NAT);
}
