import type { Classifier } from '../../../model/classifiers/classifier.js';
import type { LearnedMatcher } from '../../../model/learned/definition.js';
import { fitBoostedTrees } from './boosted-trees.js';
import { fitDecisionTree, fitRandomForest } from './forest.js';
import type { LevelTable } from './level-table.js';
import { fitLinearRegression, fitLinearSvm, fitLogisticRegression } from './linear.js';
import { fitNaiveBayes } from './naive-bayes.js';
import { fitNetwork } from './network.js';
import { rowsOf } from './table-rows.js';

type SingleMatcher = Exclude<LearnedMatcher, 'voting'>;

const LEARNERS: Record<SingleMatcher, (table: LevelTable, seed: number) => Classifier> = {
  'naive-bayes': fitNaiveBayes,
  'logistic-regression': fitLogisticRegression,
  'linear-regression': fitLinearRegression,
  'linear-svm': fitLinearSvm,
  'decision-tree': fitDecisionTree,
  'random-forest': fitRandomForest,
  'boosted-trees': fitBoostedTrees,
  network: fitNetwork,
};

/** Its scores are log-odds, but only roughly until it is calibrated on pairs that it has not seen. */
export function fit(matcher: SingleMatcher, table: LevelTable, rows: Int32Array, seed: number): Classifier {
  return LEARNERS[matcher](rowsOf(table, rows), seed);
}
