import { exactKey } from '../../../core/comparators/keys/keys.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';

/** Drawn by a hash of the items' records, so that the order of rows plays no part. */
export function sampleOf<Item>(
  items: readonly Item[],
  size: number,
  recordsOf: (item: Item) => readonly NormalisedRecord[],
): Item[] {
  return items
    .map((item) => ({ item, rank: exactKey(0, recordsOf(item).map(wholeText).join('\n')) }))
    .sort((left, right) => left.rank - right.rank)
    .slice(0, size)
    .map(({ item }) => item);
}

export function wholeText(record: NormalisedRecord): string {
  return [...record.values()].flat().join(' ');
}
