import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactElement, ReactNode } from 'react';
import type { Pages } from '../api/queries.js';

/** It fades in late, so that a quick answer does not flash it. */
export function Loading({ what }: { readonly what: string }): ReactElement {
  return (
    <p className="loading" role="status">
      Loading {what}…
    </p>
  );
}

export function Empty({
  title,
  children,
}: {
  readonly title: string;
  readonly children?: ReactNode;
}): ReactElement {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children !== undefined && <p className="quiet">{children}</p>}
    </div>
  );
}

/** Shows nothing without an error. */
export function Failure({
  error,
  retry,
}: {
  readonly error: Error | null;
  readonly retry?: () => unknown;
}): ReactNode {
  return (
    error && (
      <div className="notice bad" role="alert">
        <span>{error.message}</span>
        {retry && (
          <button type="button" onClick={() => void retry()}>
            Try again
          </button>
        )}
      </div>
    )
  );
}

interface LoadedProps<Result> {
  readonly query: Pick<UseQueryResult<Result>, 'data' | 'error'> & { readonly refetch: () => unknown };
  readonly what: string;
  readonly children: (result: Result) => ReactNode;
}

/** What was loaded before stays in view, under the error, if loading it again fails. */
export function Loaded<Result>({ query, what, children }: LoadedProps<Result>): ReactElement {
  return (
    <>
      <Failure error={query.error} retry={query.refetch} />
      {query.data === undefined ? query.error === null && <Loading what={what} /> : children(query.data)}
    </>
  );
}

interface PagedProps<Item> {
  readonly pages: Pages<Item>;
  readonly what: string;
  readonly empty: ReactNode;
  readonly children: (items: Item[]) => ReactNode;
}

export function Paged<Item>({ pages, what, empty, children }: PagedProps<Item>): ReactElement {
  return (
    <>
      <Loaded query={pages} what={what}>
        {(items) => (items.length === 0 ? empty : children(items))}
      </Loaded>
      {pages.hasNextPage && (
        <button
          type="button"
          className="more"
          disabled={pages.isFetchingNextPage}
          onClick={() => void pages.fetchNextPage()}
        >
          Show more
        </button>
      )}
    </>
  );
}
