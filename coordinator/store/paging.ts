import { badInput } from '../../core/runtime/errors.js';
import { type Page, type PageQuery, USUAL_LIMIT } from '../api/schemas/shapes.js';

/** A page by key, which unlike an offset neither skips nor repeats a row when others are added. */
export interface Paging {
  /** The `number` of the last row of the page before, for `$n::bigint IS NULL OR number < $n`. */
  readonly after: string | null;
  /** For LIMIT. It is one more than a page, which tells whether another follows. */
  readonly limit: number;
}

export function pagingOf({ after, limit = USUAL_LIMIT }: PageQuery): Paging {
  if (after !== undefined && !/^\d{1,18}$/.test(after)) {
    throw badInput('"after" is not a place in this list. Pass the "next" of the page before, unchanged.');
  }
  return { after: after ?? null, limit: limit + 1 };
}

export function pageOf<Row extends { readonly number: string | number }, Item>(
  rows: readonly Row[],
  { limit }: Paging,
  itemOf: (row: Row) => Item,
): Page<Item> {
  const shown = rows.slice(0, limit - 1);
  return { items: shown.map(itemOf), next: rows.length < limit ? null : String(shown.at(-1)?.number) };
}

/** For a short list that is in memory. */
export function pageByName<Item extends { readonly name: string }>(
  items: readonly Item[],
  { after = '', limit = USUAL_LIMIT }: PageQuery,
): Page<Item> {
  const rest = items
    .filter(({ name }) => name > after)
    .sort((left, right) => (left.name < right.name ? -1 : 1));
  const shown = rest.slice(0, limit);
  return { items: shown, next: rest.length > limit ? (shown.at(-1)?.name ?? null) : null };
}
