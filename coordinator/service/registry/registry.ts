import { badInput } from '../../../core/runtime/errors.js';
import { type Connection, onlyRow, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { ModelReference } from '../../api/schemas/matches.js';
import { attributesRead } from '../../model/attributes-read.js';
import { type Model, type ModelDefinition, modelOf } from '../../model/model.js';
import { defaultDefinition } from '../../model/parse-model.js';
import { writeModel } from '../../model/write-model.js';
import { storable } from '../../store/writes.js';
import { readDefinitionAside } from './read-aside.js';
import { DEFAULT_PREFIX, type NewVersion } from './stored-model.js';

/** A version never changes, so this bounds memory alone. */
const MOST_KEPT = 64;

/** How late another coordinator's change of the active model may be seen. It spares each enquiry a query. */
const ACTIVE_FOR_MS = 1000;

/** One version of a model. Its entity type has the name of the datasets that it is for. */
export interface VersionedModel extends Model {
  readonly reference: ModelReference;
  readonly thresholds: ModelDefinition['thresholds'];
}

/** The stored models, ready for use. */
export class Registry {
  private readonly kept = new Map<string, Promise<VersionedModel>>();
  private active = new Map<string, { reference: ModelReference | undefined; until: number }>();

  constructor(private readonly pool: Pool) {}

  /** The named version, or without one the newest of that name. */
  async named({ name, version }: { name: string; version?: number | undefined }): Promise<VersionedModel> {
    const { newest } = await onlyRow<{ newest: number | null }>(
      this.pool,
      'SELECT max(version) AS newest FROM coordinator.models WHERE name = $1',
      [name],
    );
    if (newest === null) {
      throw badInput(`There is no model "${name}". /v1/models lists them.`);
    }
    if (version !== undefined && version > newest) {
      throw badInput(`Model "${name}" has no version ${version}. Its newest is ${newest}.`);
    }
    return this.load({ name, version: version ?? newest });
  }

  /** Undefined if each dataset is to be asked with its default model. */
  async activeFor(entity: string): Promise<VersionedModel | undefined> {
    const { active } = this;
    const known = active.get(entity);
    if (known !== undefined && performance.now() < known.until) {
      return known.reference && this.load(known.reference);
    }
    const until = performance.now() + ACTIVE_FOR_MS;
    const { rows } = await this.pool.query<ModelReference>({
      name: 'active_model',
      text: 'SELECT name, version FROM coordinator.active_models WHERE entity = $1',
      values: [entity],
    });
    if (active.size >= MOST_KEPT) {
      active.clear();
    }
    active.set(entity, { reference: rows[0], until });
    return rows[0] && this.load(rows[0]);
  }

  /** For whoever has changed which model is active. A reading that is under way is dropped too. */
  forgetActive(): void {
    this.active = new Map();
  }

  /** It is stored like any other, so that a result can name it after a later release has changed the defaults. */
  defaultFor(entity: EntityType): Promise<VersionedModel> {
    return this.keep(JSON.stringify(entity), async () => {
      const definition = defaultDefinition(entity);
      const name = storable(DEFAULT_PREFIX + entity.name);
      const text = storable(
        writeModel(definition, [`The default model of the entity type "${entity.name}".`]),
      );
      const version = await withTransaction(this.pool, async (connection) => {
        await lockName(connection, name);
        const { rows } = await connection.query<{ version: number }>(
          'SELECT version FROM coordinator.models WHERE name = $1 AND text = $2',
          [name, text],
        );
        const stored = {
          name,
          text,
          entity: storable(entity.name),
          matcher: 'fellegi-sunter',
          reads: attributesRead(modelOf(definition)),
        };
        return (
          rows[0]?.version ?? addVersion(connection, { ...stored, entityText: null, note: '', author: null })
        );
      });
      return { ...modelOf(definition), reference: { name, version }, thresholds: definition.thresholds };
    });
  }

  load(reference: ModelReference): Promise<VersionedModel> {
    const { name, version } = reference;
    return this.keep(`${version} ${name}`, async () => {
      const stored = await onlyRow<Pick<NewVersion, 'entity' | 'text' | 'entityText'>>(
        this.pool,
        'SELECT entity, text, entity_text AS "entityText" FROM coordinator.models WHERE name = $1 AND version = $2',
        [name, version],
      );
      const definition = await readDefinitionAside({ name, ...stored });
      const model = modelOf(definition);
      const entity = { ...model.entity, name: stored.entity };
      return { ...model, entity, reference: { name, version }, thresholds: definition.thresholds };
    });
  }

  private keep(key: string, make: () => Promise<VersionedModel>): Promise<VersionedModel> {
    const model = this.kept.get(key) ?? make();
    if (!this.kept.has(key)) {
      if (this.kept.size >= MOST_KEPT) {
        this.kept.clear();
      }
      this.kept.set(key, model);
      model.catch(() => this.kept.delete(key));
    }
    return model;
  }
}

/** Inside a transaction. Gives the number of the new version. */
export async function addVersion(connection: Connection, model: NewVersion): Promise<number> {
  await lockName(connection, model.name);
  const { version } = await onlyRow<{ version: number }>(
    connection,
    `INSERT INTO coordinator.models (name, version, entity, matcher, text, entity_text, note, author, reads)
     SELECT $1, coalesce(max(version), 0) + 1, $2, $3, $4, $5, $6, $7, $8 FROM coordinator.models WHERE name = $1
     RETURNING version`,
    [
      model.name,
      model.entity,
      model.matcher,
      model.text,
      model.entityText,
      model.note,
      model.author,
      model.reads,
    ],
  );
  return version;
}

async function lockName(connection: Connection, name: string): Promise<void> {
  await connection.query(`SELECT pg_advisory_xact_lock(hashtext('matchtree model'), hashtext($1))`, [name]);
}
