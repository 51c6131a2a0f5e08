import { type Database, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import type { Page, PageQuery } from '../../api/schemas/shapes.js';
import type { Watch, WatchChange, WatchedSite } from '../../api/schemas/watches.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import type { Remembered } from './compare-matches.js';

const OWNER_DISABLED = "The account of the watch's owner is disabled. Ask an administrator.";

interface SiteRow extends Pick<WatchedSite, 'site' | 'reason' | 'checkedAt' | 'askedAt'> {
  readonly isComplete: boolean;
  readonly obstacle: string | null;
  readonly matches: readonly Remembered[];
}

interface WatchRow extends Omit<Watch, 'createdAt' | 'sites'> {
  readonly number: string;
  readonly createdAt: Date;
  readonly isOwnerActive: boolean;
  readonly sites: readonly SiteRow[];
}

const WATCHES = `
  SELECT w.id, w.number, w.name, w.created_at AS "createdAt", w.enquiry, w.entity, w.written AS values, w.purpose,
    w.mode, w.every_seconds AS "everySeconds", u.status = 'active' AS "isOwnerActive",
    ${actorSql('w.owner')} AS investigator,
    (SELECT count(*)::integer FROM coordinator.hits WHERE owner = w.owner AND watch = w.id AND NOT seen) AS unseen,
    (SELECT json_agg(s ORDER BY site) FROM (
       SELECT site, is_complete AS "isComplete", reason, obstacle, checked_at AS "checkedAt",
         asked_at AS "askedAt", matches
       FROM coordinator.watch_sites WHERE watch = w.id) AS s) AS sites
  FROM coordinator.watches w JOIN coordinator.users u ON u.id = w.owner`;

/** `owner` is null to see anyone's. */
export async function readWatch(
  database: Database,
  id: string,
  owner: string | null,
): Promise<Watch | undefined> {
  const { rows } = await database.query<WatchRow>(
    `${WATCHES} WHERE w.id = $1 AND ($2::uuid IS NULL OR w.owner = $2)`,
    [id, owner],
  );
  return rows[0] && watchOf(rows[0]);
}

/** Newest first. */
export async function listWatches(
  database: Database,
  owner: string | null,
  query: PageQuery,
): Promise<Page<Watch>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<WatchRow>(
    `${WATCHES} WHERE ($1::uuid IS NULL OR w.owner = $1) AND ($2::bigint IS NULL OR w.number < $2)
     ORDER BY w.number DESC LIMIT $3`,
    [owner, paging.after, paging.limit],
  );
  return pageOf(rows, paging, watchOf);
}

/** A standing watch whose mode or period is set looks at once. */
export function changeWatch(
  pool: Pool,
  id: string,
  { name, mode, everySeconds }: WatchChange,
): Promise<void> {
  return withTransaction(pool, async (connection) => {
    const { rows } = await connection.query<Pick<Watch, 'mode'>>(
      `UPDATE coordinator.watches
       SET name = coalesce($2, name), mode = coalesce($3, mode), every_seconds = coalesce($4, every_seconds)
       WHERE id = $1 RETURNING mode`,
      [id, name, mode, everySeconds],
    );
    if (mode !== undefined || everySeconds !== undefined) {
      await connection.query(
        'UPDATE coordinator.watch_sites SET due_at = CASE WHEN $2 THEN now() END WHERE watch = $1',
        [id, rows[0]?.mode === 'standing'],
      );
    }
  });
}

/** Its hits go with it. */
export async function deleteWatch(database: Database, id: string): Promise<void> {
  await database.query('DELETE FROM coordinator.watches WHERE id = $1', [id]);
}

function watchOf(row: WatchRow): Watch {
  const { id, name, investigator, enquiry, entity, values, purpose, mode, everySeconds, unseen } = row;
  return {
    ...{ id, name, investigator, enquiry, entity, values, purpose, mode, everySeconds, unseen },
    createdAt: row.createdAt.toJSON(),
    sites: row.sites.map((site) => siteOf(site, row.isOwnerActive ? site.obstacle : OWNER_DISABLED)),
  };
}

function siteOf(row: SiteRow, obstacle: string | null): WatchedSite {
  return {
    site: row.site,
    status: row.isComplete && obstacle === null ? 'complete' : 'incomplete',
    reason: obstacle ?? row.reason,
    checkedAt: row.checkedAt && new Date(row.checkedAt).toJSON(),
    askedAt: row.askedAt && new Date(row.askedAt).toJSON(),
    matches: row.matches.map(({ dataset, id, decision, probability, weight }) => {
      return { dataset, id, decision, probability, weight };
    }),
  };
}
