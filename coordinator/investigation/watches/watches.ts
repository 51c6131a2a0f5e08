import { randomUUID } from 'node:crypto';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import {
  type Connection,
  type Database,
  onlyRow,
  type Pool,
  withTransaction,
} from '../../../core/runtime/postgres.js';
import type { Page, PageQuery } from '../../api/schemas/shapes.js';
import {
  type NewWatch,
  USUAL_EVERY_SECONDS,
  type Watch,
  type WatchChange,
  type WatchedSite,
} from '../../api/schemas/watches.js';
import type { Service } from '../../service/service.js';
import { actorSql } from '../../store/actor.js';
import type { SavedEnquiry } from '../../store/enquiries.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { storable } from '../../store/writes.js';
import { describeEnquiry } from '../merges/pairs.js';
import { type Remembered, sightingOf } from './compare-matches.js';

export const MOST_WATCHES_A_USER = 10_000;
const MOST_NAME_CHARACTERS = 200;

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

/** It starts from the enquiry's answer, so that what its owner has seen there is not reported. Gives its id. */
export async function createWatch(service: Service, saved: SavedEnquiry, request: NewWatch): Promise<string> {
  const { enquiry } = saved;
  const { mode = 'standing', everySeconds = USUAL_EVERY_SECONDS } = request;
  const { name = enquiry.label.slice(0, MOST_NAME_CHARACTERS) } = request;
  if (enquiry.pending.length > 0) {
    const sites = enquiry.pending.join(', ');
    throw new MatchtreeError(
      'refused',
      `The enquiry is still waiting for ${sites}. Watch it once it has ended.`,
    );
  }

  const id = randomUUID();
  const starts = enquiry.asked.map((site) => {
    const results = enquiry.sites.filter((result) => result.site === site);
    const failed = results.find(({ status }) => status === 'incomplete');
    const reason = failed?.reason ?? results.find((result) => result.reason !== null)?.reason;
    const matches = results.flatMap(({ dataset, matches: own }) =>
      // One that has been erased cannot be recognised.
      own
        .filter((match) => match.withheld || match.id !== null)
        .map((match) => sightingOf(id, site, dataset ?? '', match).remembered),
    );
    return { matches, isComplete: failed === undefined, reason: reason && storable(reason) };
  });
  const description = await describeEnquiry(service, saved);
  await withTransaction(service.pool, async (connection) => {
    await requireRoomForWatch(connection, enquiry.investigator.id);
    await connection.query(
      `WITH watch AS (
         INSERT INTO coordinator.watches (id, name, mode, every_seconds,
           enquiry, owner, entity, written, date_order, named_model, purpose, description)
         SELECT $1, $2, $3, $4, id, owner, entity, written, date_order, named_model, purpose, $11
         FROM coordinator.enquiries WHERE id = $5 RETURNING id, mode)
       INSERT INTO coordinator.watch_sites (watch, site, matches, is_complete, reason, asked_at, checked_at, due_at)
       SELECT id, start.*, $6, CASE WHEN is_complete THEN $6::timestamptz END,
         CASE WHEN mode = 'standing' THEN now() END
       FROM watch, unnest($7::text[], $8::json[], $9::boolean[], $10::text[])
         AS start (site, matches, is_complete, reason)`,
      [
        ...[id, name, mode, everySeconds, enquiry.id, enquiry.createdAt, enquiry.asked],
        starts.map(({ matches }) => JSON.stringify(matches)),
        starts.map(({ isComplete }) => isComplete),
        starts.map(({ reason }) => reason),
        JSON.stringify(description),
      ],
    );
  });
  return id;
}

/** It holds the owner until the transaction ends, so that watches made together cannot all slip under the limit. */
async function requireRoomForWatch(connection: Connection, owner: string): Promise<void> {
  await connection.query('SELECT FROM coordinator.users WHERE id = $1 FOR NO KEY UPDATE', [owner]);
  const { count } = await onlyRow<{ count: number }>(
    connection,
    'SELECT count(*)::integer FROM coordinator.watches WHERE owner = $1',
    [owner],
  );
  if (count >= MOST_WATCHES_A_USER) {
    throw new MatchtreeError('limit', `You have ${count} watches, which is the limit. Delete some.`);
  }
}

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
