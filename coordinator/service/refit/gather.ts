import type { Pool } from '../../../core/runtime/postgres.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { RowResult } from '../../api/schemas/jobs.js';
import type { LabelSource } from '../../api/schemas/trainings.js';
import { findUpload, tableOf } from '../uploads/stored-upload.js';
import { decidedNumbers } from '../../store/reviews.js';
import type { Material, ReviewedPair, SavedPair, TrainingPlan, UploadRole } from './trainer-messages.js';

/** The newest are taken. */
export const MOST_REVIEWS = 10_000;
const MOST_ANSWERS = 1000;
const MOST_JOBS = 200;

const REVIEWS_PER_PART = 500;

interface SavedAnswer extends Pick<SavedPair, 'values' | 'dateOrder'> {
  readonly results: readonly Pick<RowResult, 'site' | 'dataset' | 'matches'>[];
}

export function uploadsIn(labels: LabelSource): (readonly [UploadRole, string])[] {
  switch (labels.kind) {
    case 'reviews':
      return [];
    case 'table':
      return [['pairs', labels.pairs]];
    case 'ids':
      return (['pairs', 'left', 'right'] as const).map((role) => [role, labels[role]]);
  }
}

/** Reads from the database all that a training needs. No site is asked. */
export async function* gather(pool: Pool, { labels, entity }: TrainingPlan): AsyncGenerator<Material> {
  if (labels.kind === 'reviews') {
    const numbers = (await decidedNumbers(pool, entity.name)).slice(-MOST_REVIEWS);
    for (let start = 0; start < numbers.length; start += REVIEWS_PER_PART) {
      yield { kind: 'reviews', pairs: await reviewed(pool, numbers.slice(start, start + REVIEWS_PER_PART)) };
    }
    yield { kind: 'matches', pairs: matchesIn(await enquiryAnswers(pool, entity.name)) };
    yield { kind: 'matches', pairs: matchesIn(await jobAnswers(pool, entity.name)) };
  }
  for (const [role, id] of uploadsIn(labels)) {
    const upload = await findUpload(pool, id, null);
    for await (const rows of tableOf(pool, upload).rows()) {
      yield { kind: 'rows', role, name: upload.name, columns: upload.columns, rows };
    }
  }
}

async function reviewed(pool: Pool, numbers: readonly string[]): Promise<ReviewedPair[]> {
  const { rows } = await pool.query<ReviewedPair>(
    `SELECT r.id, r.written AS "values", e.date_order AS "dateOrder", r.site, r.dataset, r.match,
       json_build_object('name', r.model_name, 'version', r.model_version) AS model,
       r.verdict = 'confirmed' AS "isMatch"
     FROM coordinator.reviews AS r LEFT JOIN coordinator.enquiries AS e ON e.id = r.enquiry
     WHERE r.number = ANY($1::bigint[]) AND r.verdict <> 'open' AND r.read_at IS NOT NULL ORDER BY r.number`,
    [numbers],
  );
  return rows;
}

async function enquiryAnswers(pool: Pool, entity: string): Promise<SavedAnswer[]> {
  const { rows } = await pool.query<SavedAnswer>(
    `SELECT e.written AS "values", e.date_order AS "dateOrder", a.results
     FROM coordinator.enquiries AS e JOIN coordinator.answers AS a ON a.enquiry = e.id
     WHERE e.entity = $1 AND a.matches > 0 AND a.read_at IS NOT NULL
     ORDER BY e.number DESC, a.site LIMIT $2`,
    [entity, MOST_ANSWERS],
  );
  return rows;
}

async function jobAnswers(pool: Pool, entity: string): Promise<SavedAnswer[]> {
  // Postgres cannot look into a JSON value that has a NUL character anywhere in it.
  const jobs = await pool.query<{ id: string; entity: EntityType }>(
    'SELECT id, entity FROM coordinator.jobs ORDER BY number DESC LIMIT $1',
    [MOST_JOBS],
  );
  const { rows } = await pool.query<SavedAnswer>(
    `SELECT w.written AS "values", NULL AS "dateOrder", r.results
     FROM coordinator.job_results AS r JOIN coordinator.job_rows AS w USING (job, number)
     WHERE r.job = ANY($1::uuid[]) AND r.is_matched AND r.read_at IS NOT NULL
     ORDER BY array_position($1::uuid[], r.job), r.number, r.site LIMIT $2`,
    [jobs.rows.filter((job) => job.entity.name === entity).map(({ id }) => id), MOST_ANSWERS],
  );
  return rows;
}

function matchesIn(answers: readonly SavedAnswer[]): SavedPair[] {
  return answers.flatMap(({ values, dateOrder, results }) =>
    results.flatMap(({ site, dataset, matches }) =>
      matches
        .filter(({ decision, record }) => decision === 'match' && record !== null)
        .map((match) => ({ values, dateOrder, site, dataset, match })),
    ),
  );
}
