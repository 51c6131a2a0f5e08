import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import { documentOf } from './document.js';
import { readWithMates, type StoredSource } from './sources.js';
import { termsOf } from './terms.js';

interface Hold {
  readonly source: string;
  /** The number of the merge. */
  readonly merge: number;
}

/** Derives anew the entities that these sources were in or are in now. Gives the ids of the latter. */
export async function regroup(connection: Connection, sourceIds: readonly string[]): Promise<string[]> {
  const sources = await readWithMates(connection, sourceIds);
  const ids = sources.map(({ id }) => id);
  const { rows: holds } = await connection.query<Hold>(
    `SELECT source, (SELECT number::float8 FROM coordinator.merges WHERE id = held.merge) AS merge
     FROM coordinator.merge_sources AS held WHERE source = ANY($1) AND holds`,
    [ids],
  );
  const entities = groupsOf(sources, holds).map((group) => ({
    ...at(group, 0),
    group,
    document: documentOf(group.toSorted((left, right) => left.number - right.number)),
  }));
  const entityOf = new Map(entities.flatMap(({ id, group }) => group.map((source) => [source.id, id])));
  const terms = entities.flatMap(({ number, document }) =>
    termsOf(document).map((term) => ({ term, number })),
  );

  await connection.query(
    `WITH old AS (DELETE FROM coordinator.entities WHERE id = ANY($1) RETURNING number)
     DELETE FROM coordinator.entity_terms WHERE number = ANY(ARRAY(SELECT number FROM old))`,
    [ids],
  );
  await connection.query(
    `WITH entities AS (
       INSERT INTO coordinator.entities (id, number, type, document)
       SELECT * FROM unnest($1::uuid[], $2::bigint[], $3::text[], $4::json[])
     ), terms AS (
       INSERT INTO coordinator.entity_terms (term, number) SELECT * FROM unnest($5::bytea[], $6::bigint[])
     )
     UPDATE coordinator.sources SET entity = now.entity FROM unnest($7::uuid[], $8::uuid[]) AS now (id, entity)
     WHERE sources.id = now.id AND sources.id = ANY($7) AND sources.entity IS DISTINCT FROM now.entity`,
    [
      ...(['id', 'number', 'type'] as const).map((name) => entities.map((entity) => entity[name])),
      entities.map(({ document }) => JSON.stringify(document)),
      ...(['term', 'number'] as const).map((name) => terms.map((one) => one[name])),
      ...[ids, ids.map((id) => entityOf.get(id))],
    ],
  );
  return entities.map(({ id }) => id);
}

/**
 * The sources that merges connect, and alone each that only a relation holds. A group begins with the source
 * that has been held longest, so the older of two entities keeps its id, and an undo gives the other's back.
 */
function groupsOf(sources: readonly StoredSource[], holds: readonly Hold[]): StoredSource[][] {
  const byId = new Map(sources.map((source) => [source.id, source]));
  const mergesOf = groupBy(holds, ({ source }) => source);
  const heldBy = groupBy(holds, ({ merge }) => merge);
  const since = ({ id }: StoredSource): number =>
    Math.min(Number.MAX_SAFE_INTEGER, ...(mergesOf.get(id) ?? []).map(({ merge }) => merge));

  const placed = new Set<string>();
  return sources
    .filter(({ id, relatedBy }) => mergesOf.has(id) || relatedBy.length > 0)
    .sort((left, right) => since(left) - since(right) || left.number - right.number)
    .flatMap((first) => {
      if (placed.has(first.id)) {
        return [];
      }
      const group = new Set([first.id]);
      for (const id of group) {
        placed.add(id);
        for (const { merge } of mergesOf.get(id) ?? []) {
          heldBy.get(merge)?.forEach(({ source }) => group.add(source));
          heldBy.delete(merge);
        }
      }
      return [Array.from(group).flatMap((id) => byId.get(id) ?? [])];
    });
}
