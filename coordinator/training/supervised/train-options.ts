import type { Comparator } from '../../../core/comparators/comparator.js';
import type { Blocker } from '../../model/blocking/blocker.js';
import type { LearnedDefinition, LearnedMatcher } from '../../model/learned/definition.js';
import type { LabelledPair } from './examples.js';

/** A feature that is yet to be binned. A threshold in its comparator is ignored, and so are empty frequencies. */
export interface FeatureChoice {
  readonly attribute: string;
  readonly comparator: Comparator;
}

/** What the `match` threshold is for. */
export type Goal =
  | { readonly kind: 'f1' }
  | { readonly kind: 'precision'; readonly least: number }
  | { readonly kind: 'costs'; readonly falseMatch: number; readonly missedMatch: number };

/** Keeps computed features between runs. A key is a digest of everything that went into its value. */
export interface FeatureCache {
  read(key: string): Uint8Array | undefined;
  write(key: string, value: Uint8Array): void;
}

export interface TrainOptions {
  /** Without one, every matcher is cross-validated and the best is taken. */
  readonly matcher?: LearnedMatcher | undefined;
  /** By default they come from the attributes' types. */
  readonly features?: readonly FeatureChoice[] | undefined;
  /** Added to those. */
  readonly extraFeatures?: readonly FeatureChoice[] | undefined;
  /** Use only what a site can be asked, so that the model needs the right to read nothing. */
  readonly compareOnly?: boolean | undefined;
  /** Give a missing value the feature's median level, rather than a level of its own. */
  readonly impute?: boolean | undefined;
  readonly select?: 'forward' | 'backward' | undefined;
  /** By default one is chosen that keeps the labelled matches. */
  readonly blocker?: Blocker | 'none' | undefined;
  /** By default rank features are used if they do better in cross-validation. */
  readonly rank?: boolean | undefined;
  readonly goal?: Goal | undefined;
  readonly folds?: number | undefined;
  readonly seed?: number | undefined;
  readonly cache?: FeatureCache | undefined;
  readonly onProgress?: ((stage: string, done: number, total: number) => void) | undefined;
}

export interface Accuracy {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
}

export interface Trial extends Accuracy {
  readonly matcher: LearnedMatcher;
  /** In bits a pair. The matcher with the least is taken, since F1 is noisier. */
  readonly logLoss: number;
  readonly seconds: number;
}

/**
 * Each pair was scored by a classifier that had not seen its enquiry. The blocker, the bins, the matcher and the
 * threshold were chosen on all of them.
 */
export interface Trained {
  readonly definition: LearnedDefinition;
  /** Without rank features, best first. */
  readonly trials: readonly Trial[];
  /** Of the model as a whole, at its `match` threshold. */
  readonly accuracy: Accuracy;
  readonly blocking: { readonly recall: number; readonly candidatesPerEnquiry: number } | undefined;
  readonly heldOut: readonly (LabelledPair & { readonly probability: number })[];
  /** How many features were offered, and of how many the values came from the cache. */
  readonly features: { readonly offered: number; readonly cached: number };
  readonly warnings: readonly string[];
}
