import type { Database } from '../../../core/runtime/postgres.js';
import type { Relation, RelationQuery } from '../../api/schemas/relations.js';
import type { Page, Values } from '../../api/schemas/shapes.js';
import { found } from '../../service/http-problem.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { seenEntity, type Sight, visibleEntities } from '../entities/sight.js';

/** Its ends are sources, and so it goes wherever merges and undos take them. */
export interface StoredRelation extends Pick<
  Relation,
  'id' | 'type' | 'directed' | 'start' | 'end' | 'by' | 'site'
> {
  readonly number: string;
  readonly from: string;
  readonly to: string;
  readonly attributes: Values | null;
  readonly createdAt: Date;
  readonly readAt: Date | null;
}

const RELATIONS = `
  SELECT r.id, r.number, r.type, r.directed, r.from_source AS "from", r.to_source AS "to", r.attributes,
    r.starts AS start, r.ends AS "end", ${actorSql('r.owner')} AS by, r.created_at AS "createdAt", r.site,
    r.read_at AS "readAt"
  FROM coordinator.relations AS r`;

export interface RelationChoice extends Pick<RelationQuery, 'type' | 'on'> {
  /** Those with an end at one of these sources. */
  readonly touching?: readonly string[] | undefined;
  readonly after: string | null;
  readonly limit: number;
}

/** Newest first, whoever may see them. */
export async function selectRelations(database: Database, choice: RelationChoice): Promise<StoredRelation[]> {
  // A year or a month sorts before its days, so only the end needs the day cut to its length.
  const { rows } = await database.query<StoredRelation>(
    `${RELATIONS}
     WHERE ($1::uuid[] IS NULL OR from_source = ANY($1) OR to_source = ANY($1))
       AND ($2::text IS NULL OR r.type = $2) AND ($3::bigint IS NULL OR r.number < $3)
       AND coalesce(starts COLLATE "C" <= $4::text, true)
       AND coalesce(ends COLLATE "C" >= left($4, length(ends)), true)
     ORDER BY r.number DESC LIMIT $5`,
    [choice.touching, choice.type, choice.after, choice.on, choice.limit],
  );
  return rows;
}

/** Leaves out those with an end that the user may not see. */
export async function visibleRelations(
  database: Database,
  sight: Sight,
  stored: readonly StoredRelation[],
): Promise<Relation[]> {
  const ends = stored.flatMap(({ from, to }) => [from, to]);
  const entities = await visibleEntities(database, sight, ends);
  return stored.flatMap(({ id, type, directed, attributes, start, end, by, site, ...row }) => {
    const [from, to] = [entities.get(row.from), entities.get(row.to)];
    if (from === undefined || to === undefined) {
      return [];
    }
    return {
      ...{ id, type, directed, from, to, start, end, by, site },
      attributes: attributes ?? {},
      expired: attributes === null,
      createdAt: row.createdAt.toJSON(),
      readAt: row.readAt?.toJSON() ?? null,
    };
  });
}

export async function relationsById(
  database: Database,
  sight: Sight,
  ids: readonly string[],
): Promise<Relation[]> {
  const { rows } = await database.query<StoredRelation>(
    `${RELATIONS} WHERE r.id = ANY($1) ORDER BY r.number`,
    [ids],
  );
  return visibleRelations(database, sight, rows);
}

export async function findRelation(database: Database, sight: Sight, id: string): Promise<Relation> {
  const [relation] = await relationsById(database, sight, [id]);
  return found(relation, 'relation');
}

/** Hidden ones leave gaps, so a page may be short and still have a `next`. */
export async function listRelations(
  database: Database,
  sight: Sight,
  query: RelationQuery,
): Promise<Page<Relation>> {
  const paging = pagingOf(query);
  const entity =
    query.entity === undefined ? undefined : found(await seenEntity(database, sight, query.entity), 'entity');
  const touching = entity?.sources.map(({ id }) => id);
  const rows = await selectRelations(database, { ...query, ...paging, touching });
  const { items, next } = pageOf(rows, paging, (row) => row);
  return { items: await visibleRelations(database, sight, items), next };
}
