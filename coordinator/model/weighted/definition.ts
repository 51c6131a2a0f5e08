import type { Comparator } from '../../../core/comparators/comparator.js';
import type { CommonDefinition } from '../common-definition.js';

/** One similarity of one attribute. */
export interface Term {
  readonly attribute: string;
  /** Its `min` is the least similarity that counts. Its tolerance is the difference at which closeness is 0. */
  readonly comparator: Comparator;
  readonly weight: number;
  /** The similarity is rounded down to a multiple of one over this. */
  readonly steps: number;
  /** The similarity, if either side lacks the attribute. */
  readonly missingAs: number;
}

/** A hand-written weighted mean of similarities. Its `thresholds` apply to that mean. */
export interface WeightedDefinition extends CommonDefinition {
  readonly kind: 'weighted-similarities';
  readonly terms: readonly Term[];
}

/** Steps of 0.025 hold the halves, quarters, fifths, eighths and tenths on which round weights put a threshold. */
export const USUAL_STEPS = 40;

/** As a `min`: every step counts. */
export const NO_MINIMUM = 0.001;
