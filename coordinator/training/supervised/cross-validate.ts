import { at } from '../../../core/collections/at.js';
import type { Classifier } from '../../model/classifiers/classifier.js';
import { calibratedScore, evaluatorOf } from '../../model/classifiers/evaluator.js';
import type { LearnedMatcher } from '../../model/learned/definition.js';
import { probabilityOf } from '../../model/learned/judge.js';
import type { Folds } from './folds.js';
import { calibrated, calibrationFor } from './learners/calibrate.js';
import { fit } from './learners/learners.js';
import type { LevelTable } from './learners/level-table.js';
import { voteOf } from './learners/vote.js';

/** They err in different ways, and the second steadies the first when labels are few. */
const VOTERS = ['boosted-trees', 'logistic-regression'] as const;

export interface Validated {
  /** For each fold, a calibrated classifier that has not seen it. */
  readonly classifiers: readonly Classifier[];
  /** Of each labelled pair, by the classifier that has not seen it. */
  readonly probabilities: Float64Array;
  readonly seconds: number;
  /** On all the pairs, with the calibration of the folds. */
  fitWhole(): Classifier;
}

/** Gives a way to cross-validate any matcher. None is fitted twice, though a vote uses others. */
export function crossValidator(
  table: LevelTable,
  folds: Folds,
  seed: number,
): (matcher: LearnedMatcher) => Validated {
  const done = new Map<LearnedMatcher, Validated>();
  const everyRow = Int32Array.from(table.labels.keys());

  const validate = (matcher: LearnedMatcher): Validated => {
    const members = matcher === 'voting' ? VOTERS.map(validated) : [];
    const started = performance.now();
    const rough = folds.parts.map(({ rest }, fold) =>
      matcher === 'voting'
        ? voteOf(members.map(({ classifiers }) => at(classifiers, fold)))
        : fit(matcher, table, rest, seed),
    );
    const scores = new Float64Array(everyRow.length);
    folds.parts.forEach(({ held }, fold) => {
      const score = scorerOf(at(rough, fold), table.columns);
      held.forEach((row) => (scores[row] = score(row)));
    });
    const calibration = calibrationFor(scores, table.labels);
    return {
      classifiers: rough.map((classifier) => calibrated(classifier, calibration)),
      probabilities: scores.map((score) => probabilityOf(calibratedScore(score, calibration))),
      seconds: members.reduce((sum, { seconds }) => sum + seconds, (performance.now() - started) / 1000),
      fitWhole: () =>
        calibrated(
          matcher === 'voting'
            ? voteOf(members.map((member) => member.fitWhole()))
            : fit(matcher, table, everyRow, seed),
          calibration,
        ),
    };
  };
  const validated = (matcher: LearnedMatcher): Validated => {
    const result = done.get(matcher) ?? validate(matcher);
    done.set(matcher, result);
    return result;
  };
  return validated;
}

/** Scores a row of some columns of levels. */
export function scorerOf(classifier: Classifier, columns: readonly Uint8Array[]): (row: number) => number {
  const evaluator = evaluatorOf(classifier);
  const levels = new Uint8Array(columns.length);
  return (row) => {
    columns.forEach((column, feature) => (levels[feature] = column[row] ?? 0));
    return evaluator.score(levels);
  };
}
