// What erasure reads. It looks at every row, since words are compared as the program normalises them, not as SQL does.
import type { Connection } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { RecordReference } from '../../api/schemas/entities.js';
import type { Match } from '../../api/schemas/matches.js';
import type { Values } from '../../api/schemas/shapes.js';
import type { SavedResult } from './forgetting.js';

const ROWS_PER_CHUNK = 200;

/** Inside a transaction. The connection is free for other statements between rows. */
export async function* eachRow<Row extends unknown[]>(
  connection: Connection,
  query: string,
): AsyncGenerator<Row> {
  for await (const rows of readChunks<Row>(connection, query, ROWS_PER_CHUNK)) {
    yield* rows;
  }
}

export function textsOf(values: Values | null): string[] {
  return Object.values(values ?? {}).flat();
}

export interface Sighting {
  readonly record: RecordReference;
  readonly match: Match;
}

/** Leaves out the matches that name no record. */
export function sightingsIn(results: readonly SavedResult[]): Sighting[] {
  return results.flatMap(({ site, dataset, matches }) =>
    matches.flatMap((match) =>
      dataset === null || match.id === null ? [] : { record: { site, dataset, id: match.id }, match },
    ),
  );
}

export interface SavedEnquiry {
  readonly id: string;
  readonly key: string;
  readonly values: Values;
  readonly purpose: string;
  readonly answers: readonly { readonly site: string; readonly results: readonly SavedResult[] }[];
}

export async function* savedEnquiries(connection: Connection): AsyncGenerator<SavedEnquiry> {
  const query = `
    SELECT json_build_object('id', id, 'key', description_key, 'values', written, 'purpose', purpose, 'answers', ARRAY(
      SELECT json_build_object('site', site, 'results', results) FROM coordinator.answers WHERE enquiry = e.id))
    FROM coordinator.enquiries AS e`;
  for await (const [enquiry] of eachRow<[SavedEnquiry]>(connection, query)) {
    yield enquiry;
  }
}

export interface SavedJobRow extends Pick<SavedEnquiry, 'values' | 'answers'> {
  readonly job: string;
  readonly entity: EntityType;
  readonly number: number;
  readonly id: string;
}

export async function* savedJobRows(connection: Connection): AsyncGenerator<SavedJobRow> {
  const jobs = await connection.query<Pick<SavedJobRow, 'job' | 'entity'>>(
    'SELECT id AS job, entity FROM coordinator.jobs',
  );
  const entities = new Map(jobs.rows.map(({ job, entity }) => [job, entity]));
  const query = `
    SELECT json_build_object('job', job, 'number', number, 'id', id, 'values', written, 'answers', ARRAY(
      SELECT json_build_object('site', site, 'results', results) FROM coordinator.job_results
      WHERE job = own.job AND number = own.number))
    FROM coordinator.job_rows AS own`;
  for await (const [row] of eachRow<[Omit<SavedJobRow, 'entity'>]>(connection, query)) {
    const entity = entities.get(row.job);
    if (entity !== undefined) {
      yield { ...row, entity };
    }
  }
}

export interface SavedReview extends Pick<SavedEnquiry, 'id' | 'key' | 'values'> {
  readonly isConfirmed: boolean;
  readonly result: SavedResult;
}

export async function* savedReviews(connection: Connection): AsyncGenerator<SavedReview> {
  const query = `
    SELECT json_build_object('id', id, 'key', description_key, 'values', written,
      'isConfirmed', verdict = 'confirmed',
      'result', json_build_object('site', site, 'dataset', dataset, 'matches', ARRAY[match]))
    FROM coordinator.reviews`;
  for await (const [review] of eachRow<[SavedReview]>(connection, query)) {
    yield review;
  }
}
