import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import type { Comparator } from '../../../core/comparators/comparator.js';
import { isSimilarity, unprepared, withCut } from '../../model/cuts.js';
import { type Feature, levelCountOf, similarityAt } from '../../model/learned/feature.js';
import { FULL_GRADE, leastGradesOf, levelsOf, MISSING_GRADE } from './grades.js';
import type { LevelTable } from '../supervised/learners/level-table.js';

/** Each cut is a predicate of every enquiry, so those that a site is asked get fewer. */
const CUTS = { weighted: 20, longText: 11, other: 6 };

/** The thresholds that are tried for a count or a tolerance, strictest first. */
const LADDERS: Readonly<Partial<Record<Comparator['kind'], readonly number[]>>> = {
  'edit-distance': [0, 1, 2, 3],
  shared: [4, 3, 2, 1],
  unshared: [0, 1, 2, 3, 4, 6, 9, 14, 24],
  percent: [0, 2, 5, 10, 15, 25, 40, 60, 100, 200, 500],
  number: [1, 2, 5, 10, 30],
  days: [0, 1, 7, 31, 366],
  years: [0, 1, 2, 5],
  distance: [10, 30, 100, 300, 1000, 3000, 10_000, 100_000],
};

/** A feature with every cut that it might get, or for a similarity, any one. It is for grading. */
export function unbinned(attribute: string, comparator: Comparator): Feature {
  const { kind } = unprepared(comparator);
  const cuts = isSimilarity(comparator) ? [1] : (LADDERS[kind] ?? []);
  // It has to be a sound comparator by itself, whatever it was given.
  return {
    attribute,
    cuts,
    comparator: cuts.length === 0 ? comparator : withCut(comparator, Math.max(...cuts)),
  };
}

export interface Binned {
  readonly feature: Feature;
  /** Of every graded pair. */
  readonly levels: Uint8Array;
}

export interface BinOptions {
  /** Of the first graded pairs, which alone set the bins. */
  readonly labels: Uint8Array;
  readonly isLongText: boolean;
  readonly impute: boolean;
}

/** Undefined if the feature is the same for every labelled pair. */
export function bin(graded: Feature, grades: Int16Array, options: BinOptions): Binned | undefined {
  const { labels, impute } = options;
  const seen = grades.subarray(0, labels.length);
  const { cuts, leastGrades } = isSimilarity(graded.comparator)
    ? quantileCuts(graded, seen, options)
    : usedCuts(graded, seen);
  const present = levelsOf(seen, leastGrades)
    .filter((_, row) => seen[row] !== MISSING_GRADE)
    .sort();
  if (present.length === 0 || present[0] === present.at(-1)) {
    return undefined;
  }
  const missingAs = impute ? present[present.length >> 1] : undefined;
  return {
    feature: { ...graded, cuts, ...(missingAs !== undefined && { missingAs }) },
    levels: levelsOf(grades, leastGrades, missingAs),
  };
}

export function tableOf(binned: readonly Binned[], labels: Uint8Array): LevelTable {
  return {
    labels,
    columns: binned.map(({ levels }) => levels.subarray(0, labels.length)),
    features: binned.map(({ feature }) => ({
      attribute: feature.attribute,
      levels: levelCountOf(feature),
      similarities: range(0, levelCountOf(feature) - 1).map((level) => similarityAt(feature, level)),
    })),
  };
}

interface Cuts {
  readonly cuts: readonly number[];
  readonly leastGrades: readonly number[];
}

/** Drops the cuts whose own level no pair is at. */
function usedCuts(graded: Feature, grades: Int16Array): Cuts {
  const leastGrades = leastGradesOf(graded);
  const isUsed = (_: number, level: number): boolean => grades.includes(at(leastGrades, level));
  return { cuts: graded.cuts.filter(isUsed), leastGrades: leastGrades.filter(isUsed) };
}

/** Matches weigh as much as non-matches, so that the bins are fine where the two meet. */
function quantileCuts({ comparator }: Feature, grades: Int16Array, { labels, isLongText }: BinOptions): Cuts {
  const matches = labels.reduce((sum, label) => sum + label, 0);
  const mass = new Float64Array(FULL_GRADE + 1);
  grades.forEach((grade, row) => {
    if (grade !== MISSING_GRADE) {
      mass[grade] = (mass[grade] ?? 0) + 1 / (labels[row] === 1 ? matches : labels.length - matches);
    }
  });
  const most =
    'frequencies' in comparator && isLongText ? CUTS.weighted : isLongText ? CUTS.longText : CUTS.other;

  const leastGrades: number[] = [];
  let left = mass.reduce((sum, part) => sum + part, 0);
  let inBin = 0;
  const used = range(0, FULL_GRADE + 1)
    .filter((grade) => (mass[grade] ?? 0) > 0)
    .reverse();
  used.forEach((grade, index) => {
    const lower = used[index + 1];
    inBin += mass[grade] ?? 0;
    const share = left / (most + 1 - leastGrades.length);
    // A grade that is a bin's worth by itself, as 0 often is, gets a bin of its own.
    if (lower !== undefined && leastGrades.length < most && (inBin >= share || (mass[lower] ?? 0) >= share)) {
      leastGrades.push(Math.ceil((grade + lower) / 2));
      left -= inBin;
      inBin = 0;
    }
  });
  return { cuts: leastGrades.map((grade) => grade / FULL_GRADE), leastGrades };
}
