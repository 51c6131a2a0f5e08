import { at } from '../../../../core/collections/at.js';
import { Random } from '../../../../core/synthetic/random.js';
import { type Classifier, type Tree, WAYS } from '../../../model/classifiers/classifier.js';
import type { Targets } from './best-cut.js';
import { asLogOdds } from './calibrate.js';
import { growTree, type Growth, moveToFront } from './grow-tree.js';
import type { LevelTable } from './level-table.js';
import { logit, STEPS_PER_NAT, whole } from './log-odds.js';
import { baseRateOf } from './table-rows.js';

const TREES = 280;
const DEPTH = 5;
const LEARNING_RATE = 0.065;
/** Added to a node's weight, so that a few pairs cannot move it far. */
const PENALTY = 3;
/** Of a branch. A pair weighs at most a quarter, when its probability is a half. */
const LEAST_WEIGHT = 0.3;
const LEAST_GAIN = 0.01;
const FEATURE_SHARE = 0.25;
/** A pair whose probability is wrong by this much is in every tree's sample. */
const SURE_ERROR = 0.1;
const LEAST_CHANCE = 0.02;

/** Newton boosting of the log loss. */
export function fitBoostedTrees(table: LevelTable, seed: number): Classifier {
  const random = new Random(seed);
  const size = table.labels.length;
  const rate = baseRateOf(table);
  const odds = new Float64Array(size).fill(rate / (1 - rate));
  const targets = { pulls: new Float64Array(size), weights: new Float64Array(size) };
  const everyRow = Int32Array.from(table.labels, (_, row) => row);
  const sample = new Int32Array(size);
  const growth: Growth = {
    depth: DEPTH,
    leastGain: LEAST_GAIN,
    leastWeight: LEAST_WEIGHT,
    features: Math.max(4, Math.ceil(FEATURE_SHARE * table.features.length)),
    drawsCuts: true,
    merit: (pull, weight) => (pull * pull) / (weight + PENALTY),
    valueOf: ({ pull, weight }) => whole((LEARNING_RATE * STEPS_PER_NAT * pull) / (weight + PENALTY)),
  };

  const trees = Array.from({ length: TREES }, () => {
    const count = drawSample(table.labels, odds, targets, sample, random);
    const tree = growTree(table, sample.subarray(0, count), targets, growth, random);
    applyTree(tree, table, everyRow, odds);
    return tree;
  });
  const levels = table.features.map((feature) => feature.levels);
  return asLogOdds({ kind: 'trees', levels, trees }, table, logit(rate));
}

/**
 * Most pairs are soon settled, and tell a tree little. Each is drawn with a chance that follows its error,
 * and then stands for those that were left out. Gives the number drawn.
 */
function drawSample(
  labels: Uint8Array,
  odds: Float64Array,
  { pulls, weights }: Targets,
  sample: Int32Array,
  random: Random,
): number {
  let count = 0;
  for (let row = 0; row < labels.length; row++) {
    const probability = 1 - 1 / (1 + (odds[row] ?? 0));
    const error = (labels[row] ?? 0) - probability;
    const chance = Math.min(1, Math.abs(error) / SURE_ERROR + LEAST_CHANCE);
    if (random.chance(chance)) {
      pulls[row] = error / chance;
      weights[row] = Math.max(Number.EPSILON, probability * (1 - probability)) / chance;
      sample[count++] = row;
    }
  }
  return count;
}

function applyTree(tree: Tree, table: LevelTable, rows: Int32Array, odds: Float64Array): void {
  if (typeof tree === 'number') {
    const factor = Math.exp(tree / STEPS_PER_NAT);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] ?? 0;
      odds[row] = (odds[row] ?? 0) * factor;
    }
    return;
  }
  const [feature, cut, way, value, closer, further] = tree;
  const column = at(table.columns, feature);
  const missing = at(table.features, feature).levels - 1;
  // Rows outside the sample may lack a value where none inside it did.
  const moving =
    way === WAYS.stay && column.includes(missing) ? moveToFront(rows, column, missing - 1, -1) : rows.length;
  const count = moveToFront(rows.subarray(0, moving), column, cut, way === WAYS.closer ? missing : -1);
  applyTree(closer, table, rows.subarray(0, count), odds);
  applyTree(further, table, rows.subarray(count, moving), odds);
  applyTree(value, table, rows.subarray(moving), odds);
}
