import { type Database, onlyRow } from '../../core/runtime/postgres.js';
import type { Review, ReviewCounts, ReviewQuery, Verdict } from '../api/schemas/reviews.js';
import type { Page } from '../api/schemas/shapes.js';
import { actorSql } from './actor.js';
import { pageOf, pagingOf } from './paging.js';

interface Row extends Omit<Review, 'createdAt' | 'decidedAt'> {
  readonly number: string;
  readonly createdAt: Date;
  readonly decidedAt: Date | null;
}

const COLUMNS = `
  r.number, r.id, r.created_at AS "createdAt", ${actorSql('r.owner')} AS investigator, r.purpose, r.enquiry, r.job,
  r.entity, r.written AS "values", r.site, r.dataset, r.match, r.verdict, r.note,
  json_build_object('name', r.model_name, 'version', r.model_version) AS model,
  ${actorSql('r.decided_by')} AS "decidedBy", r.decided_at AS "decidedAt"`;

/** A pair's distance never changes, so its number alone is a place in any of these. */
const ORDERS = {
  oldest: { beyond: 'r.number > $6', order: 'r.number' },
  newest: { beyond: 'r.number < $6', order: 'r.number DESC' },
  uncertain: {
    beyond: '(r.distance, r.number) > (SELECT distance, number FROM coordinator.reviews WHERE number = $6)',
    order: 'r.distance, r.number',
  },
};

/** Open ones are a queue, so the oldest comes first; in any other list the newest does. A null `owner` is anyone. */
export async function listReviews(
  database: Database,
  owner: string | null,
  query: ReviewQuery,
): Promise<Page<Review>> {
  const paging = pagingOf(query);
  const { beyond, order } =
    ORDERS[query.order === 'uncertain' ? 'uncertain' : query.verdict === 'open' ? 'oldest' : 'newest'];
  const { rows } = await database.query<Row>(
    `SELECT ${COLUMNS} FROM coordinator.reviews AS r
     WHERE ($1::uuid IS NULL OR r.owner = $1) AND ($2::text IS NULL OR r.verdict = $2)
       AND ($3::text IS NULL OR r.entity = $3) AND ($4::text IS NULL OR r.site = $4)
       AND ($5::uuid IS NULL OR r.job = $5) AND ($6::bigint IS NULL OR ${beyond})
     ORDER BY ${order} LIMIT $7`,
    [owner, query.verdict, query.entity, query.site, query.job, paging.after, paging.limit],
  );
  return pageOf(rows, paging, reviewOf);
}

export function countReviews(database: Database, owner: string | null): Promise<ReviewCounts> {
  return onlyRow<ReviewCounts>(
    database,
    `SELECT count(*) FILTER (WHERE verdict = 'open')::integer AS open,
       count(*) FILTER (WHERE verdict = 'confirmed')::integer AS confirmed,
       count(*) FILTER (WHERE verdict = 'rejected')::integer AS rejected
     FROM coordinator.reviews WHERE $1::uuid IS NULL OR owner = $1`,
    [owner],
  );
}

export async function readReview(
  database: Database,
  owner: string | null,
  id: string,
): Promise<Review | undefined> {
  const { rows } = await database.query<Row>(
    `SELECT ${COLUMNS} FROM coordinator.reviews AS r WHERE r.id = $2 AND ($1::uuid IS NULL OR r.owner = $1)`,
    [owner, id],
  );
  return rows[0] && reviewOf(rows[0]);
}

export async function writeVerdict(
  database: Database,
  reviewer: string,
  id: string,
  verdict: Verdict,
  note: string,
): Promise<Review> {
  const row = await onlyRow<Row>(
    database,
    `UPDATE coordinator.reviews AS r SET verdict = $3, note = $4,
       decided_by = CASE WHEN $3 <> 'open' THEN $1::uuid END, decided_at = CASE WHEN $3 <> 'open' THEN now() END
     WHERE r.id = $2 RETURNING ${COLUMNS}`,
    [reviewer, id, verdict, note],
  );
  return reviewOf(row);
}

/** Their places in the queue, oldest first. One whose values have expired is no use as a label. */
export async function decidedNumbers(database: Database, entity: string | undefined): Promise<string[]> {
  const { rows } = await database.query<Pick<Row, 'number'>>(
    `SELECT number FROM coordinator.reviews
     WHERE verdict <> 'open' AND read_at IS NOT NULL AND ($1::text IS NULL OR entity = $1)
     ORDER BY number`,
    [entity],
  );
  return rows.map(({ number }) => number);
}

export async function numberedReviews(database: Database, numbers: readonly string[]): Promise<Review[]> {
  const { rows } = await database.query<Row>(
    `SELECT ${COLUMNS} FROM coordinator.reviews AS r WHERE r.number = ANY($1::bigint[]) ORDER BY r.number`,
    [numbers],
  );
  return rows.map(reviewOf);
}

function reviewOf(row: Row): Review {
  return { ...row, createdAt: row.createdAt.toISOString(), decidedAt: row.decidedAt?.toISOString() ?? null };
}
