import {
  type Connection,
  type Database,
  type Pool,
  withTransaction,
} from '../../../core/runtime/postgres.js';
import type { ExtractionSummary } from '../../api/schemas/extractions.js';
import type { Page, PageQuery } from '../../api/schemas/shapes.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import type { Markup, StoredText } from './mention.js';

const OPENING_CHARACTERS = 120;

const SELECT = `
  SELECT id, created_at AS "createdAt", text, digest, extractor, date_order AS "dateOrder", mentions, dismissed
  FROM coordinator.texts`;

/** Every change to a user's texts takes this first, so that none is lost, and rows in any order cannot deadlock. */
export function withTextsLocked<Result>(
  pool: Pool,
  owner: string,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  return withTransaction(pool, async (connection) => {
    await connection.query(`SELECT pg_advisory_xact_lock(hashtextextended('texts of ' || $1, 0))`, [owner]);
    return use(connection);
  });
}

export async function readText(
  database: Database,
  owner: string,
  id: string,
): Promise<StoredText | undefined> {
  const { rows } = await database.query<StoredText>(`${SELECT} WHERE owner = $1 AND id = $2`, [owner, id]);
  return rows[0];
}

export async function textsByDigest(
  database: Database,
  owner: string,
  digests: readonly string[],
): Promise<Map<string, StoredText>> {
  const { rows } = await database.query<StoredText>(`${SELECT} WHERE owner = $1 AND digest = ANY($2)`, [
    owner,
    digests,
  ]);
  return new Map(rows.map((row) => [row.digest, row]));
}

export async function saveTexts(
  connection: Connection,
  owner: string,
  texts: readonly Omit<StoredText, 'id' | 'createdAt'>[],
): Promise<void> {
  await connection.query(
    `INSERT INTO coordinator.texts (owner, digest, text, extractor, date_order, mentions, dismissed)
     SELECT $1, * FROM unnest($2::text[], $3::text[], $4::text[], $5::text[], $6::json[], $7::json[])
     ON CONFLICT (owner, digest) DO UPDATE SET extractor = excluded.extractor, date_order = excluded.date_order,
       mentions = excluded.mentions, dismissed = excluded.dismissed, used_at = now()`,
    [
      owner,
      ...(['digest', 'text', 'extractor', 'dateOrder'] as const).map((name) => texts.map((one) => one[name])),
      // Whole, since Postgres refuses half of a surrogate pair in JSON that it has to take to pieces.
      ...(['mentions', 'dismissed'] as const).map((name) => texts.map((one) => JSON.stringify(one[name]))),
    ],
  );
}

export function changeMarkup(
  pool: Pool,
  owner: string,
  id: string,
  change: (text: StoredText) => Markup,
): Promise<StoredText | undefined> {
  return withTextsLocked(pool, owner, async (connection) => {
    const text = await readText(connection, owner, id);
    if (text === undefined) {
      return undefined;
    }
    const { mentions, dismissed } = change(text);
    // Not `saveTexts`, which would bring back a text that has just been erased.
    const { rowCount } = await connection.query(
      'UPDATE coordinator.texts SET mentions = $2, dismissed = $3, used_at = now() WHERE id = $1',
      [id, JSON.stringify(mentions), JSON.stringify(dismissed)],
    );
    return rowCount === 0 ? undefined : { ...text, mentions, dismissed };
  });
}

/** Gives its id, if it existed. */
export async function deleteText(pool: Pool, owner: string, id: string): Promise<string | undefined> {
  const { rowCount } = await withTextsLocked(pool, owner, (connection) =>
    connection.query('DELETE FROM coordinator.texts WHERE owner = $1 AND id = $2', [owner, id]),
  );
  return rowCount === 0 ? undefined : id;
}

export async function listTexts(
  database: Database,
  owner: string,
  query: PageQuery,
): Promise<Page<ExtractionSummary>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<
    Omit<ExtractionSummary, 'createdAt'> & { number: string; created_at: Date }
  >(
    `SELECT id, number, created_at, left(text, ${OPENING_CHARACTERS}) AS opening, json_array_length(mentions) AS mentions
     FROM coordinator.texts WHERE owner = $1 AND ($2::bigint IS NULL OR number < $2) ORDER BY number DESC LIMIT $3`,
    [owner, paging.after, paging.limit],
  );
  return pageOf(rows, paging, ({ id, created_at, opening, mentions }) => ({
    ...{ id, opening, mentions },
    createdAt: created_at.toISOString(),
  }));
}
