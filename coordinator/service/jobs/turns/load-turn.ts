import type { Pool } from '../../../../core/runtime/postgres.js';
import type { EntityType } from '../../../../core/values/entity-type.js';
import type { ModelReference } from '../../../api/schemas/matches.js';
import type { Actor, Values } from '../../../api/schemas/shapes.js';
import { type Description, descriptionOf } from '../../../investigation/entities/readings.js';
import { actorSql } from '../../../store/actor.js';
import type { Turn } from '../../../store/queue.js';

/** Enough to share the cost of a snapshot, and few enough that other jobs soon have their turn. */
export const MOST_CHUNK_ROWS = 64;

export interface Row {
  readonly number: number;
  readonly written: Values;
  readonly description: Description;
}

/** A job as it stands at one site. */
export interface CurrentTurn extends Turn {
  readonly investigator: Actor;
  readonly isActive: boolean;
  readonly entity: EntityType;
  readonly model: ModelReference | null;
  readonly models: readonly (readonly [dataset: string, ModelReference])[];
  readonly purpose: string;
  readonly numMatches: number;
  readonly scoreThreshold: number | null;
  readonly reuse: boolean;
  readonly reached: number;
  readonly chunkRows: number;
  /** Since the site last answered. */
  readonly failures: number;
  readonly failingMs: number;
}

/** Undefined if the turn is over: it has been taken, or the job was cancelled, retried or deleted. */
export async function loadTurn(pool: Pool, { job, site, turn }: Turn): Promise<CurrentTurn | undefined> {
  const { rows } = await pool.query<CurrentTurn>(
    `SELECT job, site, turn, entity, model, models, purpose, num_matches AS "numMatches",
       score_threshold AS "scoreThreshold", reuse, reached, coalesce(chunk_rows, $4) AS "chunkRows", failures,
       coalesce(extract(epoch FROM now() - failing_since) * 1000, 0)::float8 AS "failingMs",
       ${actorSql('jobs.owner')} AS investigator,
       users.status = 'active' AS "isActive"
     FROM coordinator.job_sites
       JOIN coordinator.jobs ON jobs.id = job
       JOIN coordinator.users ON users.id = owner
     WHERE job = $1 AND site = $2 AND turn = $3`,
    [job, site, turn, MOST_CHUNK_ROWS],
  );
  return rows[0];
}

/** The next rows that have no result from the site. */
export async function loadChunk(pool: Pool, turn: CurrentTurn): Promise<Row[]> {
  const { job, site, reached, chunkRows, entity } = turn;
  // OFFSET keeps it a lookup for each row. As a join, a plan made while the job was young would read every result.
  const { rows } = await pool.query<Omit<Row, 'description'>>(
    `SELECT number, written FROM coordinator.job_rows AS own
     WHERE job = $1 AND number > $3 AND NOT EXISTS (
       SELECT FROM coordinator.job_results WHERE job = $1 AND number = own.number AND site = $2 OFFSET 0)
     ORDER BY number LIMIT $4`,
    [job, site, reached, chunkRows],
  );
  return rows.map((row) => ({ ...row, description: descriptionOf(entity, row.written) }));
}
