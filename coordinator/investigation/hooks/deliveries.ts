import type { Database } from '../../../core/runtime/postgres.js';
import type { Delivery, DeliveryQuery, Hook } from '../../api/schemas/hooks.js';
import type { Page } from '../../api/schemas/shapes.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import type { Announcement } from './announce.js';
import { type Webhook, WEBHOOK_COLUMNS } from './webhook.js';

/** After each failure in turn. With one more, a little over two days from the first, the delivery has failed. */
const WAITS_SECONDS = [1, 5, 30, 120, 600, 1800, 7200, 21_600, 64_800, 86_400];

/** Up to this share is added to a wait, so that what failed together does not come back together. */
const JITTER = 0.2;

/** How long after an attempt's time limit its coordinator is taken to have died. */
const LEASE_MARGIN_MS = 30_000;

/** A delivery that this coordinator holds the lease of. */
export interface Attempt extends Webhook {
  readonly id: string;
  readonly announcement: Announcement;
  readonly createdAt: Date;
  /** With this one. It tells this lease from a later one. */
  readonly attempts: number;
  readonly earlierAttempts: number;
}

export async function hooksWithWork(database: Database): Promise<string[]> {
  const { rows } = await database.query<{ id: string }>(
    `SELECT id FROM coordinator.hooks WHERE enabled AND (
       SELECT min(due_at) FROM coordinator.deliveries WHERE hook = hooks.id AND state = 'pending') <= now()`,
  );
  return rows.map(({ id }) => id);
}

/** A lease and not a lock, so that a slow receiver holds no connection to the database. */
export async function beginAttempt(database: Database, hook: string): Promise<Attempt | undefined> {
  const { rows } = await database.query<Attempt>(
    `UPDATE coordinator.deliveries
     SET attempts = attempts + 1, last_attempt_at = now(), due_at = now() + (timeout_ms + $2) * interval '1 ms'
     FROM coordinator.hooks
     WHERE hooks.id = $1 AND enabled AND deliveries.id = (
       SELECT id FROM coordinator.deliveries WHERE hook = $1 AND state = 'pending' AND due_at <= now()
       ORDER BY due_at, number LIMIT 1 FOR UPDATE SKIP LOCKED)
     RETURNING deliveries.id, announcement, deliveries.created_at AS "createdAt", attempts,
       earlier_attempts AS "earlierAttempts", ${WEBHOOK_COLUMNS}`,
    [hook, LEASE_MARGIN_MS],
  );
  return rows[0];
}

export async function recordSuccess(database: Database, { id }: Attempt): Promise<void> {
  await database.query(
    `UPDATE coordinator.deliveries SET state = 'delivered', due_at = NULL, problem = NULL WHERE id = $1`,
    [id],
  );
}

export async function recordFailure(database: Database, attempt: Attempt, problem: string): Promise<void> {
  const wait = WAITS_SECONDS[attempt.attempts - attempt.earlierAttempts - 1];
  const [state, seconds] =
    wait === undefined ? ['failed', null] : ['pending', wait * (1 + JITTER * Math.random())];
  await database.query(
    `UPDATE coordinator.deliveries SET state = $3, due_at = now() + make_interval(secs => $4), problem = $5
     WHERE id = $1 AND attempts = $2 AND state = 'pending'`,
    [attempt.id, attempt.attempts, state, seconds, problem],
  );
}

/** For an attempt that we cut short. It is due again at once, and is not held against the receiver. */
export async function giveBack(database: Database, { id, attempts }: Attempt): Promise<void> {
  await database.query(
    `UPDATE coordinator.deliveries SET due_at = now(), earlier_attempts = earlier_attempts + 1
     WHERE id = $1 AND attempts = $2 AND state = 'pending'`,
    [id, attempts],
  );
}

/** Every failed delivery of the hook starts its schedule again. */
export async function retryFailed(database: Database, hook: string): Promise<void> {
  await database.query(
    `UPDATE coordinator.deliveries SET state = 'pending', due_at = now(), earlier_attempts = attempts
     WHERE hook = $1 AND state = 'failed'`,
    [hook],
  );
}

interface Row extends Pick<Delivery, 'id' | 'state' | 'attempts' | 'problem'> {
  readonly number: string;
  readonly created_at: Date;
  readonly last_attempt_at: Date | null;
  readonly due_at: Date | null;
}

export async function listDeliveries(
  database: Database,
  hook: Hook,
  query: DeliveryQuery,
): Promise<Page<Delivery>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<Row>(
    `SELECT id, number, state, attempts, problem, created_at, last_attempt_at, due_at FROM coordinator.deliveries
     WHERE hook = $1 AND ($2::text IS NULL OR state = $2) AND ($3::bigint IS NULL OR number < $3)
     ORDER BY number DESC LIMIT $4`,
    [hook.id, query.state, paging.after, paging.limit],
  );
  return pageOf(rows, paging, ({ id, state, attempts, problem, ...times }) => ({
    ...{ id, event: hook.event, state, attempts, problem },
    createdAt: times.created_at.toISOString(),
    lastAttemptAt: times.last_attempt_at?.toISOString() ?? null,
    nextAttemptAt: times.due_at?.toISOString() ?? null,
  }));
}
