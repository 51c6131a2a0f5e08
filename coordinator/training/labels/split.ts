import { at } from '../../../core/collections/at.js';
import type { Random } from '../../../core/synthetic/random.js';

/** Up to `count` of the items, in random order. */
export function drawn<Item>(items: readonly Item[], count: number, random: Random): Item[] {
  const pool = [...items];
  const size = Math.max(0, Math.min(count, pool.length));
  for (let index = 0; index < size; index++) {
    const other = index + random.below(pool.length - index);
    [pool[index], pool[other]] = [at(pool, other), at(pool, index)];
  }
  return pool.slice(0, size);
}

/** Holds out the same share of the matches and of the non-matches. Both parts keep the pairs' order. */
export function stratifiedSplit<Pair extends { readonly isMatch: boolean }>(
  pairs: readonly Pair[],
  share: number,
  random: Random,
): { readonly rest: Pair[]; readonly heldOut: Pair[] } {
  const chosen = new Set(
    [true, false].flatMap((label) => {
      const own = pairs.filter(({ isMatch }) => isMatch === label);
      return drawn(own, Math.round(own.length * share), random);
    }),
  );
  return {
    rest: pairs.filter((pair) => !chosen.has(pair)),
    heldOut: pairs.filter((pair) => chosen.has(pair)),
  };
}
