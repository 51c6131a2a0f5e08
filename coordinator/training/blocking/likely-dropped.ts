import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { range } from '../../../core/collections/range.js';
import { NearestValues } from '../../model/blocking/nearest-values.js';
import type { Pair, Sides } from '../supervised/examples.js';
import { sampleOf, wholeText } from './content-sample.js';

/** The search shows what kind of match is lost, and more enquiries would only show more of each kind. */
export const MOST_SEARCHED = 10_000;
const NEAREST = 3;

export interface DroppedPair extends Pair {
  /** The TF-IDF cosine of the trigrams of all their values. */
  readonly similarity: number;
}

/**
 * The most similar pairs that are not among the candidates, found without labels. A row that is less like the
 * enquiry than another is seldom its match, so it is ranked as if it fell twice as far short.
 */
export function likelyDropped(sides: Sides, candidates: readonly Int32Array[], count: number): DroppedPair[] {
  if (count === 0) {
    return [];
  }
  const rowsByText = groupBy(range(0, sides.right.length), (row) => wholeText(at(sides.right, row)));
  const texts = new NearestValues(rowsByText.keys(), 'trigrams');
  const searched = sampleOf(range(0, sides.left.length), MOST_SEARCHED, (left) => [at(sides.left, left)]);
  const dropped = searched.flatMap((left) => {
    const nearest = texts.nearest(wholeText(at(sides.left, left)), NEAREST);
    return nearest.flatMap(({ value, cosine }) =>
      (rowsByText.get(value) ?? [])
        .filter((right) => !at(candidates, left).includes(right))
        // Rows that are the same in every value make one example.
        .slice(0, 1)
        .map((right) => ({ left, right, similarity: cosine, rank: 2 * cosine - at(nearest, 0).cosine })),
    );
  });
  return dropped
    .sort((first, second) => second.rank - first.rank)
    .slice(0, count)
    .map(({ left, right, similarity }) => ({ left, right, similarity }));
}
