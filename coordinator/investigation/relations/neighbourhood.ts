import type { Database } from '../../../core/runtime/postgres.js';
import type { Neighbourhood, Relation } from '../../api/schemas/relations.js';
import { found } from '../../service/http-problem.js';
import { seenEntity, type Sight, summaryOf } from '../entities/sight.js';
import { selectRelations, visibleRelations } from './read-relations.js';

/** More would not make a drawing that anyone can read. */
export const MOST_RELATIONS = 200;

/** For each step outwards. It bounds the work when a role's filter hides most of them. */
export const MOST_EXAMINED = 1000;

/** Breadth first, along relations of either direction, and never through an entity that the user may not see. */
export async function neighbourhoodOf(
  database: Database,
  sight: Sight,
  sourceId: string,
  depth: number,
): Promise<Neighbourhood> {
  const { id, sources } = found(await seenEntity(database, sight, sourceId), 'entity');
  const entities = new Map([[id, { entity: summaryOf(id, sources, sight.preferences), distance: 0 }]]);
  const relations = new Map<string, Relation>();
  let truncated = false;

  let frontier = [id];
  for (let distance = 1; distance <= depth && frontier.length > 0 && !truncated; distance++) {
    const touching = await sourcesOf(database, frontier);
    const stored = await selectRelations(database, { touching, after: null, limit: MOST_EXAMINED + 1 });
    const unseen = stored.slice(0, MOST_EXAMINED).filter((relation) => !relations.has(relation.id));
    const visible = await visibleRelations(database, sight, unseen);
    const room = MOST_RELATIONS - relations.size;
    truncated = stored.length > MOST_EXAMINED || visible.length > room;

    frontier = [];
    for (const relation of visible.slice(0, room)) {
      relations.set(relation.id, relation);
      for (const entity of [relation.from, relation.to]) {
        if (!entities.has(entity.id)) {
          entities.set(entity.id, { entity, distance });
          frontier.push(entity.id);
        }
      }
    }
  }
  return { entities: [...entities.values()], relations: [...relations.values()], truncated };
}

async function sourcesOf(database: Database, entities: readonly string[]): Promise<string[]> {
  const { rows } = await database.query<{ id: string }>(
    'SELECT id FROM coordinator.sources WHERE entity = ANY($1)',
    [entities],
  );
  return rows.map(({ id }) => id);
}
