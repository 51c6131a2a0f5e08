// Whatever changes a job locks its row first, so two changes never deadlock, and each sees the other's result.
import { type Connection, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import { queueTurn, type Turn } from '../../store/queue.js';

export async function lockJob(connection: Connection, id: string): Promise<void> {
  await connection.query('SELECT FROM coordinator.jobs WHERE id = $1 FOR UPDATE', [id]);
}

/** Ending the turns discards the chunks in flight, so the job does not change after this. */
export function cancelJob(pool: Pool, id: string): Promise<void> {
  return withTransaction(pool, async (connection) => {
    await lockJob(connection, id);
    await connection.query(
      `WITH cancelled AS (
         UPDATE coordinator.jobs SET state = 'cancelled', finished_at = now()
         WHERE id = $1 AND state = 'running' RETURNING id)
       UPDATE coordinator.job_sites SET turn = turn + 1, waiting_for = NULL
       WHERE job IN (SELECT id FROM cancelled)`,
      [id],
    );
  });
}

/** Asks again, at once, for the rows that are incomplete or unanswered. */
export function retryJob(pool: Pool, id: string): Promise<void> {
  return withTransaction(pool, async (connection) => {
    await lockJob(connection, id);
    const { rows: turns } = await connection.query<Turn>(
      `WITH removed AS (
         DELETE FROM coordinator.job_results WHERE job = $1 AND NOT is_complete RETURNING site, is_matched)
       UPDATE coordinator.job_sites AS own
       SET turn = turn + 1, reached = 0, chunk_rows = NULL, failures = 0, failing_since = NULL,
         waiting_for = NULL, last_cause = NULL, done = done - incomplete, incomplete = 0,
         matched = matched - (SELECT count(*) FROM removed WHERE site = own.site AND is_matched)
       WHERE job = $1 AND done - incomplete < (SELECT rows FROM coordinator.jobs WHERE id = $1)
       RETURNING job, site, turn`,
      [id],
    );
    for (const turn of turns) {
      await queueTurn(connection, turn);
    }
    if (turns.length > 0) {
      await connection.query(
        `UPDATE coordinator.jobs SET state = 'running', finished_at = NULL WHERE id = $1`,
        [id],
      );
    }
  });
}

export async function finishIfDone(connection: Connection, id: string): Promise<void> {
  await connection.query(
    `UPDATE coordinator.jobs SET state = 'finished', finished_at = now()
     WHERE id = $1 AND NOT EXISTS (SELECT FROM coordinator.job_sites WHERE job = $1 AND done < rows)`,
    [id],
  );
}

/** Its reviews and ledger lines stay. A task that is left in the queue finds no job, and ends. */
export async function deleteJob(pool: Pool, id: string): Promise<void> {
  await pool.query('DELETE FROM coordinator.jobs WHERE id = $1', [id]);
}
