// A grade is how close a pair is by one feature, before the feature is binned: higher is closer.
import { createHash } from 'node:crypto';
import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { agree, type Comparator, comparatorKey, similarity } from '../../../core/comparators/comparator.js';
import { SEMANTICS_VERSION } from '../../../core/values/normalise.js';
import { isSimilarity, withCut } from '../../model/cuts.js';
import { comparatorsOf, type Feature, levelCountOf } from '../../model/learned/feature.js';
import type { Pair, Sides } from '../supervised/examples.js';
import type { TrainOptions } from '../supervised/train-options.js';

export const MISSING_GRADE = -1;

/** A similarity is graded in thousandths, as its thresholds are written. */
export const FULL_GRADE = 1000;

const PAIRS_BETWEEN_REPORTS = 2048;

type Grader = (left: string, right: string) => number;

export interface Graded {
  /** For each feature, each pair's grade. */
  readonly grades: Int16Array[];
  readonly cached: number;
}

/** A feature that is not a similarity is graded by how many of its cuts hold. */
export function gradePairs(
  features: readonly Feature[],
  sides: Sides,
  pairs: readonly Pair[],
  { cache, onProgress }: Pick<TrainOptions, 'cache' | 'onProgress'> = {},
): Graded {
  const grades = features.map(() => new Int16Array(pairs.length));
  const groups = [...groupBy(features.keys(), (index) => at(features, index).attribute)];
  let cached = 0;
  groups.forEach(([attribute, own], group) => {
    const digest = cache && digestOf(attribute, sides, pairs);
    const keyOf = (index: number): string => {
      const { comparator, cuts } = at(features, index);
      return [SEMANTICS_VERSION, digest, comparatorKey(comparator), ...cuts].join(' ');
    };
    const lacking = own.filter((index) => {
      const bytes = cache?.read(keyOf(index));
      const into = new Uint8Array(at(grades, index).buffer);
      if (bytes?.length !== into.length) {
        return true;
      }
      into.set(bytes);
      return false;
    });
    cached += own.length - lacking.length;

    // An attribute's features go together, since comparators remember how they last cut up a value.
    const work = lacking.map((index) => ({ grade: graderOf(at(features, index)), into: at(grades, index) }));
    pairs.forEach((pair, row) => {
      const left = at(sides.left, pair.left).get(attribute) ?? [];
      const right = at(sides.right, pair.right).get(attribute) ?? [];
      for (const { grade, into } of work) {
        into[row] = bestGrade(grade, left, right);
      }
      if (row % PAIRS_BETWEEN_REPORTS === 0) {
        onProgress?.('Comparing', group * pairs.length + row, groups.length * pairs.length);
      }
    });
    lacking.forEach((index) => cache?.write(keyOf(index), new Uint8Array(at(grades, index).buffer)));
  });
  return { grades, cached };
}

/** The least grade of each level but "anything else", for a feature that was graded with these very cuts. */
export function leastGradesOf(feature: Feature): number[] {
  const steps = levelCountOf(feature) - 2;
  return isSimilarity(feature.comparator) && feature.cuts.length > 0
    ? feature.cuts.map((cut) => Math.round(cut * FULL_GRADE))
    : Array.from({ length: steps }, (_, level) => steps - level);
}

export function levelsOf(grades: Int16Array, leastGrades: readonly number[], missingAs?: number): Uint8Array {
  return Uint8Array.from(grades, (grade) => {
    if (grade === MISSING_GRADE) {
      return missingAs ?? leastGrades.length + 1;
    }
    const level = leastGrades.findIndex((least) => grade >= least);
    return level < 0 ? leastGrades.length : level;
  });
}

function bestGrade(grade: Grader, left: readonly string[], right: readonly string[]): number {
  let best = MISSING_GRADE;
  for (const one of left) {
    for (const other of right) {
      best = Math.max(best, grade(one, other));
    }
  }
  return best;
}

function graderOf(feature: Feature): Grader {
  if (isSimilarity(feature.comparator) && feature.cuts.length > 0) {
    return similarityGrader(feature.comparator);
  }
  const loosestFirst = comparatorsOf(feature).toReversed();
  return (left, right) => {
    const failed = loosestFirst.findIndex((comparator) => !agree(comparator, left, right));
    return failed < 0 ? loosestFirst.length : failed;
  };
}

function similarityGrader(comparator: Comparator): Grader {
  const atGrade = new Map<number, Comparator>();
  return (left, right) => {
    const exact = FULL_GRADE * similarity(comparator, left, right);
    const nearest = Math.round(exact);
    if (nearest === 0 || Math.abs(exact - nearest) > 1e-6) {
      return Math.floor(exact);
    }
    // On a threshold, only the comparator's own exact arithmetic gives the level that a site would.
    const strict = atGrade.get(nearest) ?? withCut(comparator, nearest / FULL_GRADE);
    atGrade.set(nearest, strict);
    return agree(strict, left, right) ? nearest : nearest - 1;
  };
}

function digestOf(attribute: string, { left, right }: Sides, pairs: readonly Pair[]): string {
  return createHash('sha256')
    .update(JSON.stringify([left, right].map((records) => records.map((record) => record.get(attribute)))))
    .update(Int32Array.from(pairs.flatMap((pair) => [pair.left, pair.right])))
    .digest('hex');
}
