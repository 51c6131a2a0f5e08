import { useEffect, useState } from 'react';
import type { Review, ReviewQuery, Verdict } from '../../../api/schemas/reviews.js';
import { type Pages, usePages } from '../../api/queries.js';

/** The next page is fetched while this many pairs are still ahead. */
const PAIRS_IN_HAND = 15;

type Order = NonNullable<ReviewQuery['order']>;

export interface Queue {
  readonly tab: Verdict;
  /** Of the open pairs. Decided ones come newest first. */
  readonly order: Order;
  readonly pages: Pages<Review>;
  readonly pairs: readonly Review[];
  readonly current: Review | undefined;
  readonly previous: Review | undefined;
  readonly next: Review | undefined;
  readonly showTab: (tab: Verdict) => void;
  readonly showOrder: (order: Order) => void;
  /** Turns to the pair's own tab too. Without a pair, the first is shown. */
  readonly showPair: (pair: Review | undefined) => void;
}

export function useQueue(first: Review | undefined, changed: ReadonlyMap<string, Review>): Queue {
  const [tab, setTab] = useState(first?.verdict ?? 'open');
  const [held, setHeld] = useState(first);
  const [order, setOrder] = useState<Order>('uncertain');
  const query = { verdict: tab, order: tab === 'open' ? order : 'time' };
  const pages = usePages<Review>('/v1/reviews', { query, every: () => 30_000 });

  // A list from an earlier visit has pairs that were decided then.
  const fresh = pages.isFetchedAfterMount ? pages.data : [];
  const fetched = new Map(fresh?.map((review) => [review.id, review]));
  // The pair in focus is held even when a fresh list lacks it. If another took its place unasked, the key
  // that the reviewer is about to press would decide a pair that they have not read.
  const own = new Map([...(held === undefined ? [] : [[held.id, held] as const]), ...changed]);
  const pairs = [...own.values()]
    .filter(({ id }) => !fetched.has(id))
    .concat([...fetched.values()].map((review) => changed.get(review.id) ?? review))
    .filter(({ verdict }) => verdict === tab);
  const index = Math.max(
    0,
    pairs.findIndex(({ id }) => id === held?.id),
  );
  const current = pairs[index];
  if (current?.id !== held?.id) {
    setHeld(current);
  }

  const { hasNextPage, isFetching, isError, fetchNextPage } = pages;
  const needsMore = hasNextPage && !isFetching && !isError && pairs.length - index < PAIRS_IN_HAND;
  useEffect(() => {
    if (needsMore) {
      void fetchNextPage();
    }
  }, [needsMore, fetchNextPage]);

  return {
    tab,
    order,
    pages,
    pairs,
    current,
    previous: pairs[index - 1],
    next: pairs[index + 1],
    showTab(chosen) {
      setTab(chosen);
      setHeld(undefined);
    },
    showOrder(chosen) {
      setOrder(chosen);
      setHeld(undefined);
    },
    showPair(pair) {
      setTab(pair?.verdict ?? tab);
      setHeld(pair);
    },
  };
}
