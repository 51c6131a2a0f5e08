// When each standing watch next looks at each of its sites.
import type { Database } from '../../../core/runtime/postgres.js';
import type { DateOrder } from '../../../core/values/date.js';
import type { Actor, Values } from '../../api/schemas/shapes.js';
import { actorSql } from '../../store/actor.js';
import { storable } from '../../store/writes.js';
import type { Description } from '../entities/readings.js';

/** If a coordinator dies in a look, another takes its watches after this long. It outlasts a look. */
const CLAIM_SECONDS = 120;

/** A watch that is not current tries again after this long, if its own period is longer. */
export const RETRY_SECONDS = 60;

/** It bounds a look's memory. The rest are left for the next. */
const MOST_IN_LOOK = 5000;

/** One watch at one site, as it stood before a run. */
export interface Post {
  readonly watch: string;
  readonly site: string;
  readonly runs: number;
  readonly basis: string | null;
  readonly isComplete: boolean;
  readonly investigator: Actor;
  readonly enquiry: string;
  readonly entity: string;
  readonly values: Values;
  readonly dateOrder: DateOrder | null;
  readonly model: { readonly name: string; readonly version?: number } | null;
  readonly purpose: string;
  readonly description: Description;
}

const POST = `
  s.watch, s.site, s.runs, s.basis, s.is_complete AS "isComplete", w.enquiry, w.entity, w.written AS values,
  w.date_order AS "dateOrder", w.named_model AS model, w.purpose, w.description,
  ${actorSql('w.owner')} AS investigator`;

const POSTS = `
  coordinator.watch_sites s JOIN coordinator.watches w ON w.id = s.watch JOIN coordinator.users u ON u.id = w.owner`;

const IS_STANDING = `w.mode = 'standing' AND u.status = 'active'`;

/**
 * SQL for the next `due_at` of the watch `w`, at most `seconds` away if that is not null. Periods are counted from
 * a fixed moment, so that watches fall due together and share a description, whenever each was made.
 */
export function nextDue(seconds: string): string {
  return `CASE WHEN w.mode = 'standing' THEN least(
    to_timestamp((floor(extract(epoch FROM now()) / w.every_seconds) + 1) * w.every_seconds),
    now() + make_interval(secs => ${seconds})) END`;
}

export async function sitesWithDuePosts(database: Database): Promise<string[]> {
  const { rows } = await database.query<{ site: string }>({
    name: 'sites_with_due_posts',
    text: `SELECT DISTINCT s.site FROM ${POSTS} WHERE s.due_at <= now() AND ${IS_STANDING}`,
  });
  return rows.map(({ site }) => site);
}

/** Those that have waited longest come first. A claim only spares work: `runs` is what keeps hits single. */
export async function claimDuePosts(database: Database, site: string): Promise<Post[]> {
  const { rows } = await database.query<Post>(
    `WITH due AS (
       SELECT ${POST}, s.asked_at FROM ${POSTS} WHERE s.site = $1 AND s.due_at <= now() AND ${IS_STANDING}
       ORDER BY s.due_at LIMIT ${MOST_IN_LOOK} FOR UPDATE OF s SKIP LOCKED),
     claimed AS (
       UPDATE coordinator.watch_sites s SET due_at = ${nextDue(String(CLAIM_SECONDS))}
       FROM due JOIN coordinator.watches w ON w.id = due.watch WHERE s.watch = due.watch AND s.site = $1)
     SELECT * FROM due ORDER BY asked_at NULLS FIRST`,
    [site],
  );
  return rows;
}

/** Leaves out any that has been run, switched off or deleted since, or whose owner has been disabled. */
export async function stillStanding(
  database: Database,
  site: string,
  posts: readonly Post[],
): Promise<Post[]> {
  const { rows } = await database.query<Pick<Post, 'watch' | 'runs'>>(
    `SELECT s.watch, s.runs FROM ${POSTS} WHERE s.site = $1 AND s.watch = ANY ($2) AND ${IS_STANDING}`,
    [site, posts.map(({ watch }) => watch)],
  );
  return posts.filter((post) => rows.some(({ watch, runs }) => watch === post.watch && runs === post.runs));
}

export async function postsOf(database: Database, watch: string): Promise<Post[]> {
  const { rows } = await database.query<Post>(
    `SELECT ${POST} FROM ${POSTS} WHERE w.id = $1 AND w.mode <> 'off'`,
    [watch],
  );
  return rows;
}

/** Nothing that their last outcomes depend on had changed by that moment. */
export function noteQuiet(database: Database, posts: readonly Post[], moment: Date): Promise<void> {
  const assignments = `obstacle = NULL, due_at = ${nextDue('NULL')},
    checked_at = CASE WHEN s.is_complete THEN greatest(s.checked_at, $4) ELSE s.checked_at END`;
  return updatePosts(database, posts, assignments, [moment]);
}

/** They look again at the end of their period, or after `seconds` if that is sooner. */
export function putOff(
  database: Database,
  posts: readonly Post[],
  obstacle: string,
  seconds: number | null = RETRY_SECONDS,
): Promise<void> {
  return updatePosts(database, posts, `obstacle = $4, due_at = ${nextDue('$5')}`, [
    storable(obstacle),
    seconds,
  ]);
}

/** They are of one site. One that has been run meanwhile has newer news, and is left alone. */
async function updatePosts(
  database: Database,
  posts: readonly Post[],
  assignments: string,
  values: readonly unknown[],
): Promise<void> {
  if (posts[0] === undefined) {
    return;
  }
  await database.query(
    `WITH locked AS (
       SELECT watch FROM coordinator.watch_sites JOIN unnest($2::uuid[], $3::integer[]) AS seen (watch, runs)
         USING (watch, runs)
       WHERE site = $1 ORDER BY watch FOR UPDATE OF watch_sites)
     UPDATE coordinator.watch_sites s SET ${assignments}
     FROM locked JOIN coordinator.watches w ON w.id = locked.watch WHERE s.watch = locked.watch AND s.site = $1`,
    [posts[0].site, posts.map(({ watch }) => watch), posts.map(({ runs }) => runs), ...values],
  );
}
