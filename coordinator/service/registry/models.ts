import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Database, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import type { ModelReference } from '../../api/schemas/matches.js';
import type { Model, ModelQuery, ModelSummary } from '../../api/schemas/models.js';
import type { Page } from '../../api/schemas/shapes.js';
import { addVersion, type Registry } from './registry.js';
import type { NewVersion } from './stored-model.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';

type SummaryRow = Omit<ModelSummary, 'createdAt'> & { readonly number: string; readonly createdAt: Date };

const SUMMARY = `
  m.number, m.name, m.version, m.entity, m.matcher, m.reads, m.note, m.created_at AS "createdAt",
  EXISTS (SELECT FROM coordinator.active_models AS a WHERE (a.name, a.version) = (m.name, m.version)) AS active,
  ${actorSql('m.author')} AS by`;

/** Newest first. */
export async function listModels(database: Database, query: ModelQuery): Promise<Page<ModelSummary>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<SummaryRow>(
    `SELECT ${SUMMARY} FROM coordinator.models AS m
     WHERE ($1::text IS NULL OR m.name = $1) AND ($2::text IS NULL OR m.entity = $2)
       AND ($3::bigint IS NULL OR m.number < $3)
     ORDER BY m.number DESC LIMIT $4`,
    [query.name, query.entity, paging.after, paging.limit],
  );
  return pageOf(rows, paging, summaryOf);
}

export async function readModel(
  database: Database,
  registry: Registry,
  reference: ModelReference,
): Promise<Model | undefined> {
  const { rows } = await database.query<SummaryRow & Pick<Model, 'text' | 'entityText'>>(
    `SELECT ${SUMMARY}, m.text, m.entity_text AS "entityText" FROM coordinator.models AS m
     WHERE m.name = $1 AND m.version = $2`,
    [reference.name, reference.version],
  );
  const [row] = rows;
  if (row === undefined) {
    return undefined;
  }
  const { text, entityText } = row;
  const { thresholds } = await registry.load(reference);
  return { ...summaryOf(row), text, entityText, thresholds };
}

export function storeModel(pool: Pool, model: NewVersion, isActive: boolean): Promise<ModelReference> {
  const { name, entity } = model;
  return withTransaction(pool, async (connection) => {
    const reference = { name, version: await addVersion(connection, model) };
    // Only now is the name locked, so only now are all its other versions seen.
    await checkEntityOf(connection, name, entity);
    if (isActive) {
      await activate(connection, reference);
    }
    return reference;
  });
}

/** All the versions of one name are for one entity type. */
export async function checkEntityOf(database: Database, name: string, entity: string): Promise<void> {
  const { rows } = await database.query<{ entity: string }>(
    'SELECT entity FROM coordinator.models WHERE name = $1 AND entity <> $2 LIMIT 1',
    [name, entity],
  );
  if (rows[0] !== undefined) {
    throw new MatchtreeError(
      'refused',
      `Model "${name}" is for the entity type "${rows[0].entity}", and this version is for "${entity}". Give it another name.`,
    );
  }
}

/** It takes the place of the entity type's active version, if there is one. */
export async function activate(database: Database, { name, version }: ModelReference): Promise<void> {
  await database.query(
    `INSERT INTO coordinator.active_models (entity, name, version)
     SELECT entity, name, version FROM coordinator.models WHERE name = $1 AND version = $2
     ON CONFLICT (entity) DO UPDATE SET name = excluded.name, version = excluded.version`,
    [name, version],
  );
}

export async function deactivate(database: Database, { name, version }: ModelReference): Promise<void> {
  await database.query('DELETE FROM coordinator.active_models WHERE name = $1 AND version = $2', [
    name,
    version,
  ]);
}

function summaryOf(row: SummaryRow): ModelSummary {
  const { name, version, entity, matcher, reads, note, active, by } = row;
  return {
    name,
    version,
    entity,
    matcher,
    reads,
    note,
    active,
    by,
    createdAt: row.createdAt.toISOString(),
  };
}
