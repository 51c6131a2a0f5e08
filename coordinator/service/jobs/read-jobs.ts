import type { Pool } from '../../../core/runtime/postgres.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { Job, JobRow, JobRowQuery, RowResult } from '../../api/schemas/jobs.js';
import type { Page, PageQuery } from '../../api/schemas/shapes.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { found } from '../http-problem.js';

interface StoredJob extends Omit<Job, 'createdAt' | 'finishedAt' | 'entity' | 'complete'> {
  readonly number: string;
  readonly createdAt: Date;
  readonly finishedAt: Date | null;
  readonly entity: EntityType;
}

const JOBS = `
  SELECT jobs.id, jobs.number, jobs.name, jobs.created_at AS "createdAt", finished_at AS "finishedAt", entity,
    purpose, mapping, id_column AS "idColumn", num_matches AS "numMatches", score_threshold AS "scoreThreshold",
    state, rows, warnings,
    ${actorSql('jobs.owner')} AS investigator,
    (SELECT json_agg(json_build_object(
         'site', site, 'done', done, 'incomplete', incomplete, 'reused', reused, 'matched', matched,
         'problem', coalesce(CASE WHEN done < rows THEN waiting_for END, last_cause),
         'bytes', json_build_object('sent', sent, 'received', received)) ORDER BY position)
     FROM coordinator.job_sites WHERE job = jobs.id) AS sites
  FROM coordinator.jobs
  WHERE ($1::uuid IS NULL OR owner = $1)`;

/** With a null `owner`, anyone's. */
export async function findJob(pool: Pool, id: string, owner: string | null): Promise<Job> {
  const { rows } = await pool.query<StoredJob>(`${JOBS} AND jobs.id = $2`, [owner, id]);
  return jobOf(found(rows[0], 'job'));
}

/** Newest first. */
export async function listJobs(pool: Pool, owner: string | null, query: PageQuery): Promise<Page<Job>> {
  const paging = pagingOf(query);
  const { rows } = await pool.query<StoredJob>(
    `${JOBS} AND ($2::bigint IS NULL OR jobs.number < $2) ORDER BY jobs.number DESC LIMIT $3`,
    [owner, paging.after, paging.limit],
  );
  return pageOf(rows, paging, jobOf);
}

function jobOf(stored: StoredJob): Job {
  return {
    ...stored,
    createdAt: stored.createdAt.toISOString(),
    finishedAt: stored.finishedAt?.toISOString() ?? null,
    entity: stored.entity.name,
    complete: stored.sites.every(({ done, incomplete }) => done === stored.rows && incomplete === 0),
  };
}

interface StoredRow extends Pick<JobRow, 'number' | 'id' | 'values'> {
  readonly sites: string[] | null;
  readonly answers: RowResult[][] | null;
}

/** In the file's order. A row is `unmatched` only once every site has given its whole answer, and one could have matched. */
export async function listRows(pool: Pool, job: Job, query: JobRowQuery): Promise<Page<JobRow>> {
  const paging = pagingOf(query);
  const { rows } = await pool.query<StoredRow>(
    `SELECT number, id, written AS values, sites, answers
     FROM coordinator.job_rows AS own, LATERAL (
       SELECT array_agg(site) AS sites, json_agg(results) AS answers, count(*) AS answered,
         count(*) FILTER (WHERE is_complete) AS complete, count(*) FILTER (WHERE is_matched) AS matched,
         bool_or(is_searched) AS is_searched
       FROM coordinator.job_results WHERE job = own.job AND number = own.number) AS results
     WHERE job = $1 AND number > $2::bigint AND CASE $4::text
       WHEN 'matched' THEN matched > 0
       WHEN 'unmatched' THEN matched = 0 AND complete = $5::bigint AND is_searched
       WHEN 'incomplete' THEN complete < CASE WHEN $6 THEN answered ELSE $5::bigint END
       ELSE true END
     ORDER BY number LIMIT $3`,
    [job.id, paging.after ?? 0, paging.limit, query.only, job.sites.length, job.state === 'running'],
  );
  const names = job.sites.map(({ site }) => site);
  return pageOf(rows, paging, ({ number, id, values, sites, answers }) => ({
    ...{ number, id, values },
    pending: names.filter((name) => sites?.includes(name) !== true),
    results: names.flatMap((name) => answers?.[sites?.indexOf(name) ?? -1] ?? []),
  }));
}
