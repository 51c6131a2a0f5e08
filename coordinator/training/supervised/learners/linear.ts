import { LEVEL_SLOTS } from '../../../model/classifiers/additive.js';
import type { Additive, Classifier } from '../../../model/classifiers/classifier.js';
import { asLogOdds, calibratedOn } from './calibrate.js';
import { levelInputsOf } from './level-inputs.js';
import type { LevelTable } from './level-table.js';
import { sigmoid, softplus, STEPS_PER_NAT, whole } from './log-odds.js';
import { minimise } from './minimise.js';
import { levelsByRow } from './table-rows.js';

const MOST_STEPS = 60;

// How large each kind of weight is expected to be, in nats. The penalty is on a weight's size against this,
// so a feature's weights follow a straight line unless the pairs give good reason to bend it.
const BIAS_SIZE = 4;
const CLOSENESS_SIZE = 1.5;
const STEP_SIZE = 0.33;
const MISSING_SIZE = 0.5;

/** Of a pair's margin: its sum, negated for a non-match. */
interface Loss {
  readonly at: (margin: number) => number;
  readonly slopeAt: (margin: number) => number;
  /** The margin that stands for about one nat. */
  readonly unit: number;
}

const LOG_LOSS: Loss = { at: (margin) => softplus(-margin), slopeAt: (margin) => -sigmoid(-margin), unit: 1 };

const SQUARED_ERROR: Loss = {
  at: (margin) => (1 - margin) ** 2,
  slopeAt: (margin) => -2 * (1 - margin),
  unit: 0.2,
};

const SQUARED_HINGE: Loss = {
  at: (margin) => Math.max(0, 1 - margin) ** 2,
  slopeAt: (margin) => -2 * Math.max(0, 1 - margin),
  unit: 0.25,
};

export function fitLogisticRegression(table: LevelTable): Classifier {
  const { formula, bias } = fitLinear(table, LOG_LOSS);
  return asLogOdds(formula, table, bias);
}

export function fitLinearRegression(table: LevelTable): Classifier {
  return calibratedOn(fitLinear(table, SQUARED_ERROR).formula, table);
}

export function fitLinearSvm(table: LevelTable): Classifier {
  return calibratedOn(fitLinear(table, SQUARED_HINGE).formula, table);
}

/** What one parameter adds to the weights of one feature's levels, which start at `slot`. */
interface Term {
  readonly slot: number;
  readonly values: Float64Array;
}

function fitLinear(table: LevelTable, loss: Loss): { formula: Additive; bias: number } {
  const terms = termsOf(table);
  const levels = levelsByRow(table);
  const slots = table.features.length * LEVEL_SLOTS;
  const biasAt = (point: Float64Array): number => BIAS_SIZE * (point[terms.length] ?? 0);
  const weightsAt = (point: Float64Array): Float64Array => {
    const weights = new Float64Array(slots);
    terms.forEach(({ slot, values }, index) => {
      for (let level = 0; level < values.length; level++) {
        weights[slot + level] = (weights[slot + level] ?? 0) + (point[index] ?? 0) * (values[level] ?? 0);
      }
    });
    return weights;
  };

  const objective = (point: Float64Array, gradient: Float64Array): number => {
    const { total, slopes, biasSlope } = lossOver(
      levels,
      table.labels,
      weightsAt(point),
      biasAt(point),
      loss,
    );
    terms.forEach(({ slot, values }, index) => {
      let slope = point[index] ?? 0;
      for (let level = 0; level < values.length; level++) {
        slope += (values[level] ?? 0) * (slopes[slot + level] ?? 0);
      }
      gradient[index] = slope;
    });
    gradient[terms.length] = (point[terms.length] ?? 0) + BIAS_SIZE * biasSlope;
    return point.reduce((sum, parameter) => sum + parameter ** 2 / 2, total);
  };

  const best = minimise(objective, terms.length + 1, MOST_STEPS);
  const flat = weightsAt(best);
  const weights = table.features.map(({ levels: length }, feature) =>
    Array.from({ length }, (_, level) => whole((flat[feature * LEVEL_SLOTS + level] ?? 0) * STEPS_PER_NAT)),
  );
  return { formula: { kind: 'additive', weights }, bias: biasAt(best) };
}

function termsOf(table: LevelTable): Term[] {
  return levelInputsOf(table).flatMap(({ closeness, steps, missing }, feature) => {
    const term = (values: readonly number[], size: number): Term => ({
      slot: feature * LEVEL_SLOTS,
      values: Float64Array.from(values, (value) => value * size),
    });
    return [
      term(closeness, CLOSENESS_SIZE),
      term(missing, MISSING_SIZE),
      ...steps.map((step) => term(step, STEP_SIZE)),
    ];
  });
}

/** The loss of all pairs, and its derivative by each level's weight and by the bias. */
function lossOver(
  levels: Uint8Array,
  labels: Uint8Array,
  weights: Float64Array,
  bias: number,
  loss: Loss,
): { total: number; slopes: Float64Array; biasSlope: number } {
  const width = weights.length / LEVEL_SLOTS;
  const slopes = new Float64Array(weights.length);
  let total = 0;
  let biasSlope = 0;
  for (let row = 0; row < labels.length; row++) {
    const first = row * width;
    let sum = bias;
    for (let feature = 0; feature < width; feature++) {
      sum += weights[feature * LEVEL_SLOTS + (levels[first + feature] ?? 0)] ?? 0;
    }
    const factor = labels[row] === 1 ? loss.unit : -loss.unit;
    const slope = factor * loss.slopeAt(factor * sum);
    total += loss.at(factor * sum);
    biasSlope += slope;
    for (let feature = 0; slope !== 0 && feature < width; feature++) {
      const slot = feature * LEVEL_SLOTS + (levels[first + feature] ?? 0);
      slopes[slot] = (slopes[slot] ?? 0) + slope;
    }
  }
  return { total, slopes, biasSlope };
}
