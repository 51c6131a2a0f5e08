import { type Database, onlyRow, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import type { Page } from '../../api/schemas/shapes.js';
import type {
  Training,
  TrainingProgress,
  TrainingQuery,
  TrainingSummary,
} from '../../api/schemas/trainings.js';
import { queueTraining } from '../../store/queue.js';
import { addVersion } from '../registry/registry.js';
import { checkEntityOf } from '../registry/models.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { storable } from '../../store/writes.js';
import type { Fitted, TrainingPlan } from './trainer-messages.js';

interface Row extends Pick<TrainingSummary, 'id' | 'state' | 'progress' | 'problem' | 'version' | 'by'> {
  readonly number: string;
  readonly plan: TrainingPlan;
  readonly createdAt: Date;
  readonly finishedAt: Date | null;
}

export interface Attempt {
  readonly owner: string;
  readonly plan: TrainingPlan;
  readonly attempts: number;
}

const SUMMARY = `
  t.number, t.id, t.plan, t.state, t.progress, t.error AS problem, t.version,
  t.created_at AS "createdAt", t.finished_at AS "finishedAt",
  ${actorSql('t.owner')} AS by`;

const IS_UNDER_WAY = `id = $1 AND state IN ('queued', 'running')`;

export function createTraining(pool: Pool, owner: string, plan: TrainingPlan): Promise<string> {
  return withTransaction(pool, async (connection) => {
    const { id } = await onlyRow<{ id: string }>(
      connection,
      'INSERT INTO coordinator.trainings (owner, entity, plan) VALUES ($1, $2, $3) RETURNING id',
      [owner, plan.entity.name, JSON.stringify(plan)],
    );
    await queueTraining(connection, { training: id });
    return id;
  });
}

export async function listTrainings(
  database: Database,
  query: TrainingQuery,
): Promise<Page<TrainingSummary>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<Row>(
    `SELECT ${SUMMARY} FROM coordinator.trainings AS t
     WHERE ($1::text IS NULL OR t.entity = $1) AND ($2::bigint IS NULL OR t.number < $2)
     ORDER BY t.number DESC LIMIT $3`,
    [query.entity, paging.after, paging.limit],
  );
  return pageOf(rows, paging, summaryOf);
}

export async function readTraining(database: Database, id: string): Promise<Training | undefined> {
  const { rows } = await database.query<Row & Pick<Training, 'result'>>(
    `SELECT ${SUMMARY}, t.result FROM coordinator.trainings AS t WHERE t.id = $1`,
    [id],
  );
  return rows[0] && { ...summaryOf(rows[0]), result: rows[0].result };
}

/** Undefined if it has ended already. */
export async function beginAttempt(database: Database, id: string): Promise<Attempt | undefined> {
  const { rows } = await database.query<Attempt>(
    `UPDATE coordinator.trainings SET state = 'running', attempts = attempts + 1, progress = NULL
     WHERE ${IS_UNDER_WAY} RETURNING owner, plan, attempts`,
    [id],
  );
  return rows[0];
}

export async function recordProgress(
  database: Database,
  id: string,
  progress: TrainingProgress,
): Promise<void> {
  await database.query(`UPDATE coordinator.trainings SET progress = $2 WHERE ${IS_UNDER_WAY}`, [
    id,
    progress,
  ]);
}

export async function failTraining(database: Database, id: string, error: string): Promise<void> {
  await database.query(
    `UPDATE coordinator.trainings SET state = 'failed', error = $2, progress = NULL, finished_at = now()
     WHERE ${IS_UNDER_WAY}`,
    [id, storable(error)],
  );
}

/** A stalled worker and the one that took over may both get here, and only the first adds its version. */
export function finishTraining(pool: Pool, id: string, { version, result }: Fitted): Promise<void> {
  return withTransaction(pool, async (connection) => {
    const { rowCount } = await connection.query(
      `SELECT FROM coordinator.trainings WHERE ${IS_UNDER_WAY} FOR UPDATE`,
      [id],
    );
    if (rowCount === 1) {
      const number = await addVersion(connection, version);
      await checkEntityOf(connection, version.name, version.entity);
      await connection.query(
        `UPDATE coordinator.trainings
         SET state = 'finished', version = $2, result = $3, progress = NULL, finished_at = now() WHERE id = $1`,
        [id, number, JSON.stringify(result)],
      );
    }
  });
}

function summaryOf({ id, plan, state, progress, problem, version, by, ...times }: Row): TrainingSummary {
  return {
    ...{ id, state, progress, problem, version, by },
    ...{ name: plan.name, entity: plan.entity.name, labels: plan.labels.kind, compareOnly: plan.compareOnly },
    createdAt: times.createdAt.toISOString(),
    finishedAt: times.finishedAt?.toISOString() ?? null,
  };
}
