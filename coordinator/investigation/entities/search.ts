import { type Filter, parseFilter } from '../../../core/filters/filter.js';
import type { Database } from '../../../core/runtime/postgres.js';
import type { EntityQuery, EntitySummary } from '../../api/schemas/entities.js';
import type { Page } from '../../api/schemas/shapes.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import type { EntityDocument } from './document.js';
import { compileFor, type Sight, visibleEntities } from './sight.js';
import { type Lookup, lookupOf, type Span } from './terms.js';

/** One request reads no more entities than this. Its page is then short, and says where to go on. */
export const MOST_EXAMINED = 2000;

/** A span of several terms has to be read whole and sorted, so a fuller one is not used. */
const MOST_IN_SPAN = 10_000;

const BEYOND_ALL = '9223372036854775807';

interface Row {
  readonly id: string;
  readonly number: string;
  readonly document: EntityDocument;
}

/** Newest first. The index only narrows the search: the filter itself decides of each entity. */
export async function searchEntities(
  database: Database,
  sight: Sight,
  query: EntityQuery,
): Promise<Page<EntitySummary>> {
  const paging = pagingOf(query);
  const own = query.filter === undefined ? [] : [parseFilter(query.filter)];
  const filter: Filter = { kind: 'all', operands: [...own, ...(sight.filter ? [sight.filter] : [])] };
  const holds = compileFor(sight.username, filter);
  const spans = await narrowestSpans(database, lookupOf(filter, sight.username));

  const found: Row[] = [];
  let after: string | null = paging.after ?? BEYOND_ALL;
  for (let examined = 0; after !== null && found.length < paging.limit && examined < MOST_EXAMINED;) {
    const size = Math.min(Math.max(paging.limit, examined), MOST_EXAMINED - examined);
    const rows = await candidates(database, spans, after, size);
    found.push(...rows.filter(({ document }) => holds(document)));
    after = rows.at(size - 1)?.number ?? null;
    examined += size;
  }
  const page = pageOf(found, paging, ({ id }) => id);
  const visible = await visibleEntities(database, sight, page.items);
  // An entity may have been merged into another since it was found.
  const items = [...new Set(page.items.flatMap((id) => visible.get(id) ?? []))];
  return { items, next: page.next ?? after };
}

/** Every entity that the lookup wants has a term in one of them. Undefined if the index is no help. */
async function narrowestSpans(database: Database, lookup: Lookup): Promise<Span[] | undefined> {
  const all = spansIn(lookup);
  const [only] = all;
  const sizes =
    only === undefined || (all.length === 1 && isOneTerm(only)) ? [] : await sizesOf(database, all);
  const sizeOf = new Map(all.map((span, index) => [span, sizes[index] ?? 0]));
  const total = (spans: readonly Span[]): number =>
    spans.reduce((sum, one) => sum + (sizeOf.get(one) ?? 0), 0);

  const choose = (node: Lookup): Span[] | undefined => {
    if (node.kind === 'span') {
      return isOneTerm(node) || total([node]) <= MOST_IN_SPAN ? [node] : undefined;
    }
    const choices = node.operands.map(choose);
    const usable = choices.filter((choice) => choice !== undefined);
    if (node.kind === 'any') {
      return usable.length === choices.length ? usable.flat() : undefined;
    }
    return usable.sort((left, right) => total(left) - total(right))[0];
  };
  return choose(lookup);
}

function spansIn(lookup: Lookup): Span[] {
  return lookup.kind === 'span' ? [lookup] : lookup.operands.flatMap(spansIn);
}

function isOneTerm({ low, high }: Span): boolean {
  return low.equals(high);
}

async function sizesOf(database: Database, spans: readonly Span[]): Promise<number[]> {
  const { rows } = await database.query<{ size: number }>(
    `SELECT (SELECT count(*)::integer FROM (
               SELECT FROM coordinator.entity_terms WHERE term BETWEEN low AND high
               ORDER BY term LIMIT most) AS counted) AS size
     FROM unnest($1::bytea[], $2::bytea[], $3::integer[]) WITH ORDINALITY AS span (low, high, most, place)
     ORDER BY place`,
    [
      spans.map(({ low }) => low),
      spans.map(({ high }) => high),
      spans.map((span) => 1 + (isOneTerm(span) ? MOST_EXAMINED : MOST_IN_SPAN)),
    ],
  );
  return rows.map(({ size }) => size);
}

async function candidates(
  database: Database,
  spans: readonly Span[] | undefined,
  after: string,
  size: number,
): Promise<Row[]> {
  const select = 'SELECT id, number, document FROM coordinator.entities';
  if (spans === undefined) {
    const newest = `${select} WHERE number < $1 ORDER BY number DESC LIMIT $2`;
    return (await database.query<Row>(newest, [after, size])).rows;
  }
  const wide = spans.filter((span) => !isOneTerm(span));
  // Rows are compared, and OFFSET is there, so that the planner cannot prefer to walk the index of numbers.
  const { rows } = await database.query<Row>(
    `${select} WHERE number = ANY(ARRAY(
       SELECT number FROM unnest($3::bytea[]) AS one, LATERAL (
         SELECT number FROM coordinator.entity_terms WHERE term >= one AND (term, number) < (one, $1::bigint)
         ORDER BY term DESC, number DESC LIMIT $2) AS newest
       UNION
       SELECT number FROM unnest($4::bytea[], $5::bytea[]) AS span (low, high), LATERAL (
         SELECT number FROM coordinator.entity_terms WHERE term BETWEEN low AND high ORDER BY term OFFSET 0) AS whole
       WHERE number < $1
       ORDER BY number DESC LIMIT $2))
     ORDER BY number DESC`,
    [
      ...[after, size, spans.filter(isOneTerm).map(({ low }) => low)],
      ...[wide.map(({ low }) => low), wide.map(({ high }) => high)],
    ],
  );
  return rows;
}
