import { at } from '../../../core/collections/at.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Connection, Database } from '../../../core/runtime/postgres.js';
import type { OwnRejection, Rejection } from '../../api/schemas/merges.js';
import type { Page, PageQuery } from '../../api/schemas/shapes.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { storable } from '../../store/writes.js';
import { type SeenEntity, type Sight, visibleEntities } from '../entities/sight.js';
import type { SeenSource } from '../entities/sources.js';

/** It need not be a source yet. */
export type Side = Pick<SeenSource, 'key' | 'site' | 'dataset' | 'record'>;

export interface KeyedRejection extends Rejection {
  readonly keys: readonly [string, string];
}

interface Row extends Omit<KeyedRejection, 'createdAt'> {
  readonly number: string;
  readonly createdAt: Date;
}

const COLUMNS = `r.number, r.id, r.created_at AS "createdAt", ${actorSql('r.owner')} AS by, r.note,
  r.sides AS between, ARRAY[r.low, r.high] AS keys`;

/** With the entities locked. Every user's review of the pair takes the verdict. */
export async function reject(
  connection: Connection,
  owner: string,
  pair: readonly [Side, Side],
  note: string,
): Promise<Rejection> {
  const sides = pair.toSorted((left, right) => (left.key < right.key ? -1 : 1));
  const keys = sides.map(({ key }) => key);
  const { rowCount: together } = await connection.query(
    `SELECT FROM coordinator.sources AS one JOIN coordinator.sources AS other USING (entity)
     WHERE one.key = $1 AND other.key = $2 LIMIT 1`,
    keys,
  );
  if (together !== 0) {
    throw new MatchtreeError(
      'refused',
      'These two are in one entity. Undo the merge that joined them, or take one of them out, and then reject them.',
    );
  }
  const { rows } = await connection.query<Row>(
    `WITH reviews AS (
       UPDATE coordinator.reviews SET verdict = 'rejected', note = $5, decided_by = $4, decided_at = now()
       WHERE record_key IN ($1, $2) AND description_key IN ($1, $2) AND verdict <> 'rejected')
     INSERT INTO coordinator.rejections AS r (low, high, sides, owner, note) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (low, high) DO UPDATE SET owner = excluded.owner, note = excluded.note
     RETURNING ${COLUMNS}`,
    [...keys, sides.map(sideInWords), owner, note],
  );
  return rejectionOf(at(rows, 0));
}

/** With the entities locked. The pair's reviews are open again. */
export async function withdrawRejection(
  connection: Connection,
  keys: readonly [string, string],
): Promise<void> {
  await connection.query(
    `WITH reviews AS (
       UPDATE coordinator.reviews SET verdict = 'open', note = '', decided_by = NULL, decided_at = NULL
       WHERE record_key = ANY($1) AND description_key = ANY($1) AND verdict = 'rejected')
     DELETE FROM coordinator.rejections WHERE low = ANY($1) AND high = ANY($1)`,
    [keys],
  );
}

export async function readRejection(database: Database, id: string): Promise<KeyedRejection | undefined> {
  const { rows } = await database.query<Row>(
    `SELECT ${COLUMNS} FROM coordinator.rejections AS r WHERE id = $1`,
    [id],
  );
  return rows[0] && rejectionOf(rows[0]);
}

/** Those that have both of their sides among these keys. */
export async function rejectionsAmong(
  database: Database,
  keys: readonly string[],
): Promise<KeyedRejection[]> {
  const { rows } = await database.query<Row>(
    `SELECT ${COLUMNS} FROM coordinator.rejections AS r WHERE low = ANY($1) AND high = ANY($1) ORDER BY number`,
    [keys],
  );
  return rows.map(rejectionOf);
}

/** Those of the entity's sources, newest first. One that names only hidden entities leaves a gap in its page. */
export async function listRejections(
  database: Database,
  sight: Sight,
  entity: SeenEntity,
  query: PageQuery,
): Promise<Page<OwnRejection>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<Row & { others: string[] }>(
    `SELECT ${COLUMNS}, ARRAY(
       SELECT DISTINCT entity FROM coordinator.sources WHERE key IN (low, high) AND key <> ALL($1) AND entity IS NOT NULL
     ) AS others
     FROM coordinator.rejections AS r
     WHERE (low = ANY($1) OR high = ANY($1)) AND ($2::bigint IS NULL OR number < $2)
     ORDER BY number DESC LIMIT $3`,
    [entity.sources.map(({ key }) => key), paging.after, paging.limit],
  );
  const page = pageOf(rows, paging, (row) => row);
  const visible = await visibleEntities(
    database,
    sight,
    page.items.flatMap(({ others }) => others),
  );
  const items = page.items.flatMap(({ others, ...row }) => {
    const entities = others.filter((id) => visible.has(id));
    return others.length > 0 && entities.length === 0 ? [] : { ...rejectionOf(row), entities };
  });
  return { items, next: page.next };
}

/** Without values, which would have to expire. */
function sideInWords({ site, dataset, record }: Side): string {
  return site === null
    ? "an enquiry's values"
    : storable(`record ${record ?? ''} of ${dataset ?? ''} at ${site}`);
}

function rejectionOf(row: Row): KeyedRejection {
  return { ...row, createdAt: row.createdAt.toJSON() };
}
