import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import type { Condition } from '../comparison.js';

/** Which pairs are worth scoring. It is part of a model's meaning, so every strategy applies it. */
export type Blocker =
  /** Equal attributes and shared tokens are rules too. */
  | { readonly kind: 'rule'; readonly condition: Condition }
  | Picker
  | { readonly kind: 'union'; readonly blockers: readonly Blocker[] };

/** Picks some of the site's distinct values of one attribute for an enquiry. The rows that hold them pass. */
export type Picker =
  /** The enquiry's own value, and the `k` that are nearest to it by TF-IDF. */
  | {
      readonly kind: 'top-k';
      readonly attribute: string;
      readonly k: number;
      readonly tokens: 'words' | 'trigrams';
    }
  /** The enquiry's own value, and the `window` on each side of it in sorted order. */
  | { readonly kind: 'sorted-neighbourhood'; readonly attribute: string; readonly window: number }
  /** Those that a function keeps. It must always give the same answer, and no model file can hold it. */
  | {
      readonly kind: 'function';
      readonly attribute: string;
      readonly keeps: (value: string, enquiry: NormalisedRecord) => boolean;
    };

/** Each picked value becomes a predicate, of which a site takes only so many. */
export const MOST_PICKED = 1000;

/** The blockers that it is a union of, or else itself. */
export function partsOf(blocker: Blocker): Exclude<Blocker, { kind: 'union' }>[] {
  return blocker.kind === 'union' ? blocker.blockers.flatMap(partsOf) : [blocker];
}

export function unionOf(blockers: readonly Blocker[]): Blocker {
  const [first, second] = blockers;
  return first !== undefined && second === undefined ? first : { kind: 'union', blockers };
}
