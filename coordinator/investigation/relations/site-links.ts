import type { Connection } from '../../../core/runtime/postgres.js';
import type { Link } from '../../federation/known-records.js';
import { uuidOf } from '../entities/keys.js';
import { regroup } from '../entities/regroup.js';
import { saveSources, type SeenSource } from '../entities/sources.js';
import { isPartialDate } from './dates.js';

/** All that a site gave, at one time, of one relation of one record. */
export interface SiteLinks {
  readonly source: SeenSource;
  readonly type: string;
  readonly directed: boolean;
  readonly links: readonly (Link & { readonly other: SeenSource })[];
  readonly owner: string;
  readonly readAt: string;
}

interface LinkRow {
  readonly id: string;
  readonly from: string;
  readonly to: string;
  readonly attributes: string;
  readonly start: string | null;
  readonly end: string | null;
}

/** With the entities locked. They take the place of those that were read earlier. Gives the relations' ids. */
export async function replaceLinks(connection: Connection, given: SiteLinks): Promise<string[]> {
  const { source, type, directed, links, owner, readAt } = given;
  const others = links.map(({ other }) => other);
  const rows = rowsOf(given);
  const columns = (['id', 'from', 'to', 'attributes', 'start', 'end'] as const).map((name) =>
    rows.map((row) => row[name]),
  );
  await saveSources(connection, [source, ...others]);
  const { rows: dropped } = await connection.query<{ ends: string[] }>(
    `WITH saved AS (
       INSERT INTO coordinator.relations AS own
         (type, directed, owner, site, read_at, id, from_source, to_source, attributes, starts, ends)
       SELECT $2::text, $3::boolean, $4::uuid, $5::text, $6::timestamptz, *
       FROM unnest($7::uuid[], $8::uuid[], $9::uuid[], $10::json[], $11::text[], $12::text[])
       ON CONFLICT (id) DO UPDATE SET (directed, attributes, starts, ends, read_at) =
         (excluded.directed, excluded.attributes, excluded.starts, excluded.ends, excluded.read_at)
       WHERE own.read_at <= excluded.read_at)
     DELETE FROM coordinator.relations
     WHERE (from_source = $1 OR to_source = $1) AND type = $2 AND read_at <= $6 AND id <> ALL($7)
     RETURNING ARRAY[from_source, to_source] AS ends`,
    [source.id, type, directed, owner, source.site, readAt, ...columns],
  );
  await regroup(connection, [
    source.id,
    ...others.map(({ id }) => id),
    ...dropped.flatMap(({ ends }) => ends),
  ]);
  return rows.map(({ id }) => id);
}

/**
 * A site names no link, so its id comes from its ends and its place among the links between those two. It is the
 * same from either end, and holds no digest of a value, which would outlast the value.
 */
function rowsOf({ source, type, directed, links }: SiteLinks): LinkRow[] {
  const rows = links.map((link) => {
    const isReversed = directed ? link.incoming : link.other.id < source.id;
    const [from, to] = isReversed ? [link.other.id, source.id] : [source.id, link.other.id];
    const row = { from, to, start: dateOf(link.start), end: dateOf(link.end) };
    return { ...row, attributes: JSON.stringify(link.attributes) };
  });
  const distinct = new Map(rows.map((row) => [JSON.stringify(row), row]));
  const inOrder = [...distinct.keys()].sort().flatMap((key) => distinct.get(key) ?? []);
  const counts = new Map<string, number>();
  return inOrder.map((row) => {
    const place = counts.get(row.from + row.to) ?? 0;
    counts.set(row.from + row.to, place + 1);
    return { ...row, id: uuidOf(['link', type, row.from, row.to, place]) };
  });
}

function dateOf(text: string | undefined): string | null {
  return text !== undefined && isPartialDate(text) ? text : null;
}
