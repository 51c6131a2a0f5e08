// graphile-worker's tables are the queue. A task is one turn of one job at one site, or one training.
import Type, { type Static } from 'typebox';
import type { Connection, Pool } from '../../core/runtime/postgres.js';

export const QUEUE_SCHEMA = 'coordinator_queue';
/** The last of graphile-worker's migrations. It would go on with a later one, but we write to its private tables. */
export const QUEUE_VERSION = 19;
export const TURN_TASK = 'turn';
export const TRAINING_TASK = 'training';

/** A lock is renewed several times within this, so only a worker that has died or stalled loses one. */
const LOCK_SECONDS = 8;

export const Turn = Type.Object({ job: Type.String(), site: Type.String(), turn: Type.Integer() });
export type Turn = Static<typeof Turn>;

/**
 * Each site has a line of its own, which is served one task at a time over all coordinators. So a slow site
 * ties up one worker at most, and its jobs take turns. Inside the transaction that makes the turn current.
 */
export async function queueTurn(connection: Connection, turn: Turn, waitMs = 0): Promise<void> {
  await connection.query(
    `SELECT FROM ${QUEUE_SCHEMA}.add_job(
       $1, $2, queue_name => md5($3), run_at => clock_timestamp() + make_interval(secs => $4))`,
    [TURN_TASK, turn, turn.site, waitMs / 1000],
  );
}

export const TrainingTask = Type.Object({ training: Type.String() });

/** Trainings share one line, so they tie up one worker and one core at most. */
export async function queueTraining(
  connection: Connection,
  task: Static<typeof TrainingTask>,
): Promise<void> {
  await connection.query(`SELECT FROM ${QUEUE_SCHEMA}.add_job($1, $2, queue_name => $1)`, [
    TRAINING_TASK,
    task,
  ]);
}

/**
 * graphile-worker frees a lock after four hours, and has no setting for that. Its `force_unlock_workers` is
 * for whole processes, and would miss a line that is left locked when two workers finish the same task. So the
 * locks are made leases, in its own tables; package.json pins its version for that reason.
 */
export async function renewAndFreeLocks(pool: Pool, running: readonly string[]): Promise<void> {
  if (running.length > 0) {
    await pool.query(
      `WITH renewed AS (
         UPDATE ${QUEUE_SCHEMA}._private_jobs SET locked_at = now()
         WHERE id = ANY($1) AND locked_at IS NOT NULL RETURNING job_queue_id)
       UPDATE ${QUEUE_SCHEMA}._private_job_queues SET locked_at = now()
       WHERE id IN (SELECT job_queue_id FROM renewed) AND locked_at IS NOT NULL`,
      [running],
    );
  }
  for (const table of ['_private_jobs', '_private_job_queues']) {
    await pool.query(
      `UPDATE ${QUEUE_SCHEMA}.${table} SET locked_at = NULL, locked_by = NULL
       WHERE locked_at < now() - make_interval(secs => $1)`,
      [LOCK_SECONDS],
    );
  }
}
