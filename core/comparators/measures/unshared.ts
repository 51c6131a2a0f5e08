import type { UnsharedComparator } from '../kinds.js';
import { rememberLastPair } from '../memo.js';
import { type TokenSet, tokenSetReader } from '../tokens.js';
import { type Measure, measureBy } from './measure.js';
import { countShared } from './overlap.js';

const sharedCount = rememberLastPair(countShared);

/**
 * How many tokens one value has that the other lacks. If both have some, they conflict, as two model numbers
 * do. If only one has, it may just say more.
 */
export function unsharedMeasure(comparator: UnsharedComparator): Measure {
  const sizeOf = comparator.of === 'either' ? Math.min : Math.max;
  const count = (left: TokenSet, right: TokenSet): number =>
    sizeOf(left.size, right.size) - sharedCount(left, right);
  return measureBy(
    tokenSetReader(comparator),
    (left, right) => count(left, right) <= comparator.max,
    (left, right) => 1 / (1 + count(left, right)),
  );
}
