import { Random } from '../../../../core/synthetic/random.js';
import type { Classifier, Tree } from '../../../model/classifiers/classifier.js';
import { asLogOdds } from './calibrate.js';
import { growTree, type Growth } from './grow-tree.js';
import type { LevelTable } from './level-table.js';
import { logit, sigmoid, whole } from './log-odds.js';
import { baseRateOf } from './table-rows.js';

const TREE = { depth: 8, leastPairs: 3, gainFactor: 0.7, imagined: 8 };
const FOREST = { trees: 50, depth: 12, featureShare: 0.35, mostLeaves: 1000, leastGain: 1, imagined: 2 };

/** Every node is taken to hold this much of a match and of a non-match, so that none is certain. */
const DOUBT = 0.05;

/** A forest has many leaves, and their errors cancel, so fewer digits will do. */
const LEAF_STEPS_PER_NAT = 100;

export function fitDecisionTree(table: LevelTable, seed: number): Classifier {
  const size = table.labels.length;
  const growth = {
    ...byEntropy(table, TREE.imagined),
    depth: TREE.depth,
    // A split is the best of many, so it must gain more than the best would by chance.
    leastGain: Math.log(size + 1) * TREE.gainFactor,
    leastWeight: TREE.leastPairs,
    features: table.features.length,
    drawsCuts: false,
  };
  return meanOf([treeFor(table, new Float64Array(size).fill(1), growth, new Random(seed))], table);
}

export function fitRandomForest(table: LevelTable, seed: number): Classifier {
  const random = new Random(seed);
  const size = table.labels.length;
  const growth = {
    ...byEntropy(table, FOREST.imagined),
    depth: FOREST.depth,
    leastGain: FOREST.leastGain,
    // Leaves grow with the table, so that the model file does not.
    leastWeight: Math.max(2, size / FOREST.mostLeaves),
    features: Math.max(3, Math.ceil(FOREST.featureShare * table.features.length)),
    drawsCuts: true,
  };
  const trees = Array.from({ length: FOREST.trees }, () => {
    const draws = new Float64Array(size);
    for (let count = 0; count < size; count++) {
      const row = random.below(size);
      draws[row] = (draws[row] ?? 0) + 1;
    }
    return treeFor(table, draws, growth, random);
  });
  return meanOf(trees, table);
}

/** A node's value is the log-odds of its pairs, with `imagined` more that are like its parent's. */
function byEntropy(table: LevelTable, imagined: number): Pick<Growth, 'merit' | 'valueOf'> {
  const rate = baseRateOf(table);
  const timesLog = Float64Array.from({ length: table.labels.length + 1 }, (_, count) =>
    count === 0 ? 0 : count * Math.log(count),
  );
  return {
    merit: (matches, pairs) =>
      (timesLog[matches] ?? 0) + (timesLog[pairs - matches] ?? 0) - (timesLog[pairs] ?? 0),
    valueOf({ pull: matches, weight: pairs }, parent) {
      const expected = parent === undefined ? rate : sigmoid(parent / LEAF_STEPS_PER_NAT);
      const share = (matches + imagined * expected + DOUBT) / (pairs + imagined + 2 * DOUBT);
      return whole(logit(share) * LEAF_STEPS_PER_NAT);
    },
  };
}

/** `weights` says how many times each pair counts. */
function treeFor(table: LevelTable, weights: Float64Array, growth: Growth, random: Random): Tree {
  const pulls = new Float64Array(weights.length);
  const rows = new Int32Array(weights.length);
  let count = 0;
  for (let row = 0; row < weights.length; row++) {
    const weight = weights[row] ?? 0;
    pulls[row] = weight * (table.labels[row] ?? 0);
    if (weight > 0) {
      rows[count++] = row;
    }
  }
  return growTree(table, rows.subarray(0, count), { pulls, weights }, growth, random);
}

function meanOf(trees: readonly Tree[], table: LevelTable): Classifier {
  const levels = table.features.map((feature) => feature.levels);
  return asLogOdds({ kind: 'trees', levels, trees }, table, 0, LEAF_STEPS_PER_NAT * trees.length);
}
