import { groupBy } from '../../../core/collections/group-by.js';
import type { Connection, Database } from '../../../core/runtime/postgres.js';
import type { Dataset } from '../../../proto/generated/matchtree/v1/agent.js';
import type { RecordReference, Source } from '../../api/schemas/entities.js';
import type { Actor } from '../../api/schemas/shapes.js';
import type { KnownRecord } from '../../federation/known-records.js';
import { actorSql } from '../../store/actor.js';
import { storable } from '../../store/writes.js';
import { recordKey, sourceIdOf } from './keys.js';
import { continued, type Description, type Reading, readingOf, type Spelt } from './readings.js';

/** A site's record or a user's description, as it was at one time. */
export interface SeenSource extends Pick<Source, 'id' | 'site' | 'dataset' | 'record' | 'author' | 'state'> {
  readonly key: string;
  readonly type: string;
  readonly labelPattern: string;
  readonly purpose: string;
  readonly reading: Reading | null;
  readonly readAt: string;
}

export interface Pin {
  readonly attribute: string;
  readonly valueKey: string;
  readonly by: Actor;
  readonly createdAt: string;
}

export interface StoredSource extends SeenSource {
  readonly number: number;
  readonly createdAt: string;
  readonly problem: string | null;
  readonly entity: string | null;
  readonly pins: readonly Pin[];
  /** The usernames of those who gave it a relation. */
  readonly relatedBy: readonly string[];
}

export interface RecordSighting {
  readonly site: string;
  readonly dataset: Pick<Dataset, 'name' | 'entity' | 'label'>;
  /** Only its id, if its values have expired. */
  readonly record: KnownRecord | Pick<KnownRecord, 'id'>;
  readonly purpose: string;
  /** By default, now. */
  readonly readAt?: string;
}

export function knownSource({ site, dataset, record, purpose, readAt }: RecordSighting): SeenSource {
  const key = recordKey({ site, dataset: dataset.name, id: record.id });
  return {
    ...{ id: sourceIdOf(key), key, type: dataset.entity, site, dataset: dataset.name, record: record.id },
    ...{ author: null, labelPattern: dataset.label, purpose },
    ...seen('values' in record ? record : undefined, readAt ?? new Date().toJSON()),
  };
}

export function describedSource(
  description: Description,
  author: Actor,
  purpose: string,
  writtenAt: string,
): SeenSource {
  const { key, type, labelPattern } = description;
  return {
    ...{ id: sourceIdOf(key, author.id), key, type, site: null, dataset: null, record: null },
    ...{ author, labelPattern, purpose, ...seen(description, writtenAt) },
  };
}

function seen(spelt: Spelt | undefined, readAt: string): Pick<SeenSource, 'state' | 'reading' | 'readAt'> {
  return spelt === undefined
    ? { state: 'expired', reading: null, readAt }
    : { state: 'present', reading: readingOf(spelt, readAt), readAt };
}

export function referenceOf({ site, dataset, record }: SeenSource): RecordReference | undefined {
  return site === null || dataset === null || record === null ? undefined : { site, dataset, id: record };
}

/** What will be stored of a source. An older answer never takes the place of a newer one. */
export function updated(stored: StoredSource | undefined, now: SeenSource): StoredSource {
  if (stored === undefined) {
    const unknown = { number: Infinity, problem: null, entity: null, pins: [], relatedBy: [] };
    return { ...now, ...unknown, createdAt: now.readAt };
  }
  if (now.readAt <= stored.readAt || now.state === 'expired' || now.author !== null) {
    return stored;
  }
  const { state, readAt, labelPattern } = now;
  const reading = now.reading && continued(stored.reading, now.reading);
  return { ...stored, state, readAt, labelPattern, reading, problem: null };
}

/** With the entities locked. `regroup` must follow, since what filters see of them may have changed. */
export async function saveSources(connection: Connection, sources: readonly SeenSource[]): Promise<void> {
  const stored = await readSources(
    connection,
    sources.map(({ id }) => id),
  );
  const byId = new Map(stored.map((source) => [source.id, source]));
  for (const source of sources) {
    byId.set(source.id, updated(byId.get(source.id), source));
  }
  const column = (of: (source: StoredSource) => string | null | undefined): (string | null)[] =>
    Array.from(byId.values(), (source) => {
      const text = of(source) ?? null;
      return text && storable(text);
    });
  await connection.query(
    `INSERT INTO coordinator.sources
       (id, key, type, site, dataset, record, author, label_pattern, purpose, state, reading, read_at, problem)
     SELECT * FROM unnest($1::uuid[], $2::text[], $3::text[], $4::text[], $5::text[], $6::text[], $7::uuid[],
       $8::text[], $9::text[], $10::text[], $11::json[], $12::timestamptz[], $13::text[])
     ON CONFLICT (id) DO UPDATE SET (label_pattern, state, reading, read_at, problem) =
       (excluded.label_pattern, excluded.state, excluded.reading, excluded.read_at, excluded.problem)`,
    [
      ...(['id', 'key', 'type', 'site', 'dataset', 'record'] as const).map((name) => column((s) => s[name])),
      column(({ author }) => author?.id),
      ...(['labelPattern', 'purpose', 'state'] as const).map((name) => column((s) => s[name])),
      column(({ reading }) => reading && JSON.stringify(reading)),
      column(({ readAt }) => readAt),
      column(({ problem }) => problem),
    ],
  );
}

export function readSources(database: Database, ids: readonly string[]): Promise<StoredSource[]> {
  return select(database, 's.id = ANY($1)', ids);
}

/** These sources and all others of their entities, from one snapshot. */
export function readWithMates(database: Database, ids: readonly string[]): Promise<StoredSource[]> {
  return select(
    database,
    `s.id = ANY($1::uuid[] || ARRAY(
       SELECT id FROM coordinator.sources
       WHERE entity = ANY(ARRAY(SELECT entity FROM coordinator.sources WHERE id = ANY($1)))))`,
    ids,
  );
}

/** The sources of each entity, by its id. */
export function byEntity(sources: readonly StoredSource[]): Map<string, StoredSource[]> {
  const held = sources.filter(({ entity }) => entity !== null);
  return groupBy(held, ({ entity }) => entity ?? '');
}

interface Row extends Omit<StoredSource, 'createdAt' | 'readAt'> {
  readonly createdAt: Date;
  readonly readAt: Date;
}

async function select(database: Database, where: string, ids: readonly string[]): Promise<StoredSource[]> {
  const { rows } = await database.query<Row>(
    `SELECT s.id, s.number::float8 AS number, s.key, s.type, s.site, s.dataset, s.record, s.purpose, s.state,
       s.reading, s.problem, s.entity, s.label_pattern AS "labelPattern", s.created_at AS "createdAt",
       s.read_at AS "readAt", ${actorSql('s.author')} AS author,
       coalesce((
         SELECT json_agg(json_build_object(
           'attribute', p.attribute, 'valueKey', p.value_key, 'by', ${actorSql('p.owner')},
           'createdAt', to_char(p.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')))
         FROM coordinator.pins AS p WHERE p.source = s.id), '[]') AS pins,
       ARRAY(
         SELECT DISTINCT (SELECT username FROM coordinator.users WHERE id = r.owner)
         FROM coordinator.relations AS r WHERE s.id IN (r.from_source, r.to_source)) AS "relatedBy"
     FROM coordinator.sources AS s WHERE ${where} ORDER BY s.number`,
    [ids],
  );
  return rows.map((row) => ({ ...row, createdAt: row.createdAt.toJSON(), readAt: row.readAt.toJSON() }));
}
