import { range } from '../../../core/collections/range.js';
import { Random } from '../../../core/synthetic/random.js';
import type { LabelledPair } from './examples.js';

/** A partition of the enquiries. All of an enquiry's pairs are in one fold, or its rivals would give it away. */
export interface Folds {
  readonly count: number;
  readonly ofEnquiry: Uint8Array;
  /** For each fold, the positions of the labelled pairs in it, and of those in the others. */
  readonly parts: readonly { readonly held: Int32Array; readonly rest: Int32Array }[];
}

/** Each fold gets an equal share of the enquiries that have a match. */
export function makeFolds(
  enquiries: number,
  pairs: readonly LabelledPair[],
  count: number,
  seed: number,
): Folds {
  const random = new Random(seed);
  const kinds = new Uint8Array(enquiries);
  pairs.forEach(({ left, isMatch }) => (kinds[left] = Math.max(kinds[left] ?? 0, isMatch ? 2 : 1)));
  const order = range(0, enquiries)
    .map((enquiry) => ({ enquiry, key: (kinds[enquiry] ?? 0) + random.fraction() }))
    .sort((left, right) => right.key - left.key);
  const ofEnquiry = new Uint8Array(enquiries);
  order.forEach(({ enquiry }, place) => (ofEnquiry[enquiry] = place % count));

  const rows = Int32Array.from(pairs.keys());
  const foldOf = (row: number): number | undefined => ofEnquiry[pairs[row]?.left ?? 0];
  const parts = range(0, count).map((fold) => ({
    held: rows.filter((row) => foldOf(row) === fold),
    rest: rows.filter((row) => foldOf(row) !== fold),
  }));
  return { count, ofEnquiry, parts };
}
