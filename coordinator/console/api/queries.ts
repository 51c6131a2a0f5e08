import {
  MutationCache,
  QueryCache,
  QueryClient,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import type { Page } from '../../api/schemas/shapes.js';
import { ApiError, type Query, request } from './request.js';

export const SESSION_PATH = '/v1/auth/session';

/** Each query's key is its path and then its query, so a path alone names all of its variants. */
export const queries = new QueryClient({
  queryCache: new QueryCache({ onError: noticeLogout }),
  mutationCache: new MutationCache({ onError: noticeLogout }),
  defaultOptions: {
    // The coordinator may be on this very machine, whatever the browser thinks of the network.
    queries: { retry: false, networkMode: 'always' },
    mutations: { networkMode: 'always' },
  },
});

export function noticeLogout(error: unknown): void {
  if (error instanceof ApiError && error.status === 401) {
    void refresh(SESSION_PATH);
  }
}

/** Has everything whose path starts with this fetched again. */
export function refresh(path: string): Promise<void> {
  return queries.invalidateQueries({ predicate: ({ queryKey }) => String(queryKey[0]).startsWith(path) });
}

export interface Reading<Result> {
  readonly query?: Query;
  /** Milliseconds until the next reading, given the last, or false for none. */
  readonly every?: (last: Result | undefined) => number | false;
  readonly enabled?: boolean;
}

export function useGet<Result>(
  path: string,
  { query, every, enabled }: Reading<Result> = {},
): UseQueryResult<Result> {
  return useQuery({
    queryKey: [path, query],
    queryFn: ({ signal }) => request<Result>('GET', path, { query, signal }),
    refetchInterval: ({ state }) => every?.(state.data) ?? false,
    enabled,
  });
}

export type Pages<Item> = UseInfiniteQueryResult<Item[]>;

/** The items of all the pages fetched so far. */
export function usePages<Item>(path: string, { query, every, enabled }: Reading<Item[]> = {}): Pages<Item> {
  return useInfiniteQuery({
    queryKey: [path, query, 'pages'],
    queryFn: ({ pageParam, signal }) =>
      request<Page<Item>>('GET', path, { query: { ...query, after: pageParam }, signal }),
    initialPageParam: '',
    getNextPageParam: ({ next }) => next,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    refetchInterval: ({ state }) => every?.(state.data?.pages.flatMap(({ items }) => items)) ?? false,
    enabled,
  });
}
