import { at } from '../../../core/collections/at.js';
import { type Connection, type Database, onlyRow } from '../../../core/runtime/postgres.js';
import type { Merge } from '../../api/schemas/merges.js';
import type { Actor, Page, PageQuery } from '../../api/schemas/shapes.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { regroup } from '../entities/regroup.js';
import { byEntity, referenceOf, type StoredSource } from '../entities/sources.js';
import { announce } from '../hooks/announce.js';

export interface Decision {
  readonly kind: Merge['kind'];
  readonly by: Actor;
  readonly note: string;
  readonly rule?: string | undefined;
  readonly undoes?: string | undefined;
  /** The sources that it names. It holds them together, unless it is an undo. */
  readonly sources: readonly StoredSource[];
}

export interface Logged {
  readonly merge: Merge;
  /** The ids of the entities that it leaves. */
  readonly entities: readonly string[];
}

interface Row extends Omit<Merge, 'createdAt'> {
  readonly number: string;
  readonly createdAt: Date;
}

const COLUMNS = `m.number, m.id, m.kind, m.created_at AS "createdAt", ${actorSql('m.owner')} AS by, m.rule, m.note,
  m.undoes, EXISTS (SELECT FROM coordinator.merges WHERE undoes = m.id) AS undone,
  coalesce((
    SELECT json_agg(json_build_object(
      'id', s.id, 'kind', CASE WHEN s.site IS NULL THEN 'description' ELSE 'record' END,
      'site', s.site, 'dataset', s.dataset) ORDER BY s.number)
    FROM coordinator.merge_sources JOIN coordinator.sources AS s ON s.id = source WHERE merge = m.id), '[]') AS sources`;

/**
 * With the entities locked: logs the decision, derives the entities anew, and tells the hooks.
 * `affected` are all the sources of the entities that it touches, as they were before.
 */
export async function logDecision(
  connection: Connection,
  { kind, by, note, rule, undoes, sources }: Decision,
  affected: readonly StoredSource[],
): Promise<Logged> {
  const ids = sources.map(({ id }) => id);
  const { id } = await onlyRow<{ id: string }>(
    connection,
    `WITH made AS (
       INSERT INTO coordinator.merges (kind, owner, rule, note, undoes) VALUES ($1, $2, $3, $4, $5::uuid) RETURNING id
     ), named AS (
       INSERT INTO coordinator.merge_sources (merge, source, holds)
       SELECT id, source, $5::uuid IS NULL FROM made, unnest($6::uuid[]) AS source)
     SELECT id FROM made`,
    [kind, by.id, rule, note, undoes, ids],
  );
  const entities = await regroup(connection, ids);
  await announce(connection, [
    {
      ...{ event: kind === 'split' ? 'split' : 'merge', merge: id, kind, by: by.username },
      ...{ before: [...byEntity(affected).keys()], after: entities },
      records: affected.flatMap((source) => referenceOf(source) ?? []),
    },
  ]);
  return { merge: mergeOf(at(await select(connection, 'm.id = $1', [id]), 0)), entities };
}

export async function readMerge(database: Database, id: string): Promise<Merge | undefined> {
  return (await select(database, 'm.id = $1', [id])).map(mergeOf)[0];
}

/** The merges and splits that name any of these sources, and the splits of those that left them. Newest first. */
export async function listMerges(
  database: Database,
  sourceIds: readonly string[],
  query: PageQuery,
): Promise<Page<Merge>> {
  const paging = pagingOf(query);
  const rows = await select(
    database,
    `m.id = ANY(ARRAY(
       WITH own AS (SELECT merge FROM coordinator.merge_sources WHERE source = ANY($1))
       SELECT merge FROM own
       UNION
       SELECT parting.merge FROM own
         JOIN coordinator.merge_sources AS former ON former.merge = own.merge AND NOT former.holds
         JOIN coordinator.merge_sources AS parting ON parting.source = former.source AND parting.holds
         JOIN coordinator.merges ON merges.id = parting.merge AND kind = 'split'))
     AND ($2::bigint IS NULL OR m.number < $2) ORDER BY m.number DESC LIMIT $3`,
    [sourceIds, paging.after, paging.limit],
  );
  return pageOf(rows, paging, mergeOf);
}

async function select(database: Database, where: string, values: unknown[]): Promise<Row[]> {
  return (await database.query<Row>(`SELECT ${COLUMNS} FROM coordinator.merges AS m WHERE ${where}`, values))
    .rows;
}

function mergeOf(row: Row): Merge {
  return { ...row, createdAt: row.createdAt.toJSON() };
}
