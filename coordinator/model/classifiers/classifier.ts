import type { Possibilities, Score } from '../matcher.js';
import { UNITS_PER_BIT } from '../odds.js';

/** No score is further from 0 than this, so that no probability rounds to 0 or 1. */
export const MOST_SCORE = 48 * UNITS_PER_BIT;

/** A score is `slope` times a raw value, plus `offset`. The slope is above 0, so that bounds carry over. */
export interface Calibration {
  readonly slope: number;
  readonly offset: number;
}

/** What a learner has fitted, with its calibration, as plain JSON. */
export type Classifier = Formula & {
  readonly calibration: Calibration;
  /** The log-odds of a match among the pairs that it was fitted on. */
  readonly start: Score;
};

/** How levels become a raw value. Every number in it is an integer. */
export type Formula = Additive | Trees | Network | Vote;

/** The sum of one weight for each feature. A weight of 0 is neither for nor against. */
export interface Additive {
  readonly kind: 'additive';
  /** By feature and level. */
  readonly weights: readonly (readonly number[])[];
}

/** The sum of the value that a pair reaches in each tree. */
export interface Trees {
  readonly kind: 'trees';
  /** How many each feature has, since the last of them is missing. */
  readonly levels: readonly number[];
  readonly trees: readonly Tree[];
}

export type Tree = number | Split;

/** Levels up to `cut` go to `closer`. `value` is what the split would be worth as a leaf. */
export type Split = readonly [
  feature: number,
  cut: number,
  missing: Way,
  value: number,
  closer: Tree,
  further: Tree,
];

/** Where a missing value goes. If training saw none at a split, it stays there and takes the split's value. */
export const WAYS = { stay: 0, closer: 1, further: 2 } as const;

export type Way = (typeof WAYS)[keyof typeof WAYS];

/** Rectified linear units in two layers: some for each attribute, and then some for the record. */
export interface Network {
  readonly kind: 'network';
  readonly attributeUnits: readonly AttributeUnit[];
  readonly recordUnits: readonly RecordUnit[];
}

export interface AttributeUnit {
  readonly bias: number;
  /** A weight for each level of each of the attribute's features. */
  readonly inputs: readonly { readonly feature: number; readonly weights: readonly number[] }[];
}

export interface RecordUnit {
  readonly bias: number;
  /** One for each attribute unit. */
  readonly weights: readonly number[];
  /** The unit's weight in the raw value. */
  readonly output: number;
}

/** The sum of its members' scores. */
export interface Vote {
  readonly kind: 'vote';
  readonly members: readonly Classifier[];
}

/** A formula, ready for use: an `Evaluator` before calibration. */
export interface RawEvaluator {
  value(levels: ArrayLike<number>): number;
  most(possible: Possibilities): number;
  least(possible: Possibilities): number;
  /** Each feature's part of how far the value is from that of a neutral pair. */
  parts(levels: ArrayLike<number>): number[];
}

/**
 * A classifier, ready for use. A pair is one level for each feature. With n levels, 0 is the closest agreement,
 * n - 2 is "anything else", and n - 1 is missing. In `Possibilities`, bit i stands for level i.
 */
export interface Evaluator {
  /** The calibrated log-odds of a match. */
  score(levels: ArrayLike<number>): Score;
  /** No choice of one possible level for each feature scores more. With one of each, it is `score`. */
  most(possible: Possibilities): Score;
  least(possible: Possibilities): Score;
  /** The score before any evidence. */
  readonly start: Score;
  /** Each feature's part, in bits. They add up to `score` less `start`. */
  explain(levels: ArrayLike<number>): number[];
}
