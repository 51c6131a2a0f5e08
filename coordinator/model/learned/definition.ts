import type { Classifier } from '../classifiers/classifier.js';
import type { CommonDefinition } from '../common-definition.js';
import type { Feature } from './feature.js';

export const LEARNED_MATCHERS = [
  'naive-bayes',
  'logistic-regression',
  'linear-regression',
  'linear-svm',
  'decision-tree',
  'random-forest',
  'boosted-trees',
  'network',
  'voting',
] as const;

export type LearnedMatcher = (typeof LEARNED_MATCHERS)[number];

/** A model that was trained on labels. */
export interface LearnedDefinition extends CommonDefinition {
  readonly kind: 'learned';
  readonly matcher: LearnedMatcher;
  readonly features: readonly Feature[];
  readonly classifier: Classifier;
  readonly rank?: Rank | undefined;
}

/** A second stage: new log-odds, from the first stage's and from how a pair stands against its rivals. */
export interface Rank {
  /** The least probability with which the first stage passes a pair on. */
  readonly floor: number;
  /** The position of a feature by whose similarity rivals are also compared. */
  readonly feature: number;
  /** For one enquiry by itself. */
  readonly alone: RankWeights;
  /** For a batch, as in `link` and `predict`, where other enquiries may want the same row. */
  readonly batch?: RankWeights | undefined;
}

export interface RankWeights {
  readonly bias: number;
  /** Of the first stage's log-odds. */
  readonly score: number;
  /** Of each term of `leadTerms`: against the enquiry's other candidates, and then any against the row's. */
  readonly leads: readonly number[];
}
