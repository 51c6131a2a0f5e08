// Each of these drops the values of the oldest few rows, and gives how many. The JSON is rewritten here and not in
// SQL, which cannot look into a value that has a NUL character.
import type { Connection } from '../../../core/runtime/postgres.js';
import type { Match } from '../../api/schemas/matches.js';
import { expiredMatch, type SavedResult, withMatches } from './forgetting.js';

export const ROWS_PER_BATCH = 200;

export type ExpireBatch = (connection: Connection, before: Date) => Promise<number>;

interface Store<Saved> {
  readonly table: string;
  readonly column: string;
  /** The assignments that mark a row as expired. */
  readonly marks: string;
  readonly expire: (saved: Saved) => Saved;
}

export const expireAnswers = batchOf<readonly SavedResult[]>({
  table: 'answers',
  column: 'results',
  marks: 'read_at = NULL',
  expire: expiredResults,
});

export const expireJobResults = batchOf<readonly SavedResult[]>({
  table: 'job_results',
  column: 'results',
  marks: 'read_at = NULL, reuse_key = NULL',
  expire: expiredResults,
});

export const expireReviews = batchOf<Match>({
  table: 'reviews',
  column: 'match',
  marks: 'read_at = NULL',
  expire: expiredMatch,
});

function expiredResults(results: readonly SavedResult[]): SavedResult[] {
  return results.map((result) => withMatches(result, result.matches.map(expiredMatch)));
}

function batchOf<Saved>({ table, column, marks, expire }: Store<Saved>): ExpireBatch {
  return async (connection, before) => {
    // A locked row stays in its place. One that someone else has locked is left for the next sweep.
    const { rows } = await connection.query<{ place: string; saved: Saved }>(
      `SELECT ctid AS place, ${column} AS saved FROM coordinator.${table}
       WHERE read_at < $1 ORDER BY read_at LIMIT $2 FOR UPDATE SKIP LOCKED`,
      [before, ROWS_PER_BATCH],
    );
    if (rows.length > 0) {
      await connection.query(
        `UPDATE coordinator.${table} SET ${column} = ($2::json[])[array_position($1::tid[], ctid)], ${marks}
         WHERE ctid = ANY($1::tid[])`,
        [rows.map(({ place }) => place), rows.map(({ saved }) => JSON.stringify(expire(saved)))],
      );
    }
    return rows.length;
  };
}
