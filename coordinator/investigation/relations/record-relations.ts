import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, onlyRow, type Pool } from '../../../core/runtime/postgres.js';
import { hasRole } from '../../service/accounts/roles.js';
import type { Caller } from '../../service/accounts/users.js';
import type { NewRelation, Relation, RelationChange } from '../../api/schemas/relations.js';
import { found, HttpProblem } from '../../service/http-problem.js';
import { withEntitiesLocked } from '../entities/lock.js';
import { regroup } from '../entities/regroup.js';
import { seenEntity, type Sight } from '../entities/sight.js';
import { checkPeriod } from './dates.js';
import { findRelation } from './read-relations.js';

/** Each end is the very source that was named, so that after an undo it is with that one. */
export function createRelation(
  pool: Pool,
  sight: Sight,
  caller: Caller,
  request: NewRelation,
): Promise<Relation> {
  const { from, to, directed = true, attributes = {}, start = null, end = null } = request;
  const type = request.type.trim();
  if (type === '') {
    throw badInput('"type" is blank. Name the relation, such as "married-to".');
  }
  checkPeriod(start, end);
  return withEntitiesLocked(pool, async (connection) => {
    found(await seenEntity(connection, sight, from), '"from" entity');
    found(await seenEntity(connection, sight, to), '"to" entity');
    const { id } = await onlyRow<{ id: string }>(
      connection,
      `INSERT INTO coordinator.relations (type, directed, from_source, to_source, attributes, starts, ends, owner)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING id`,
      [type, directed, from, to, JSON.stringify(attributes), start, end, caller.id],
    );
    await regroup(connection, [from, to]);
    return findRelation(connection, sight, id);
  });
}

export function changeRelation(
  pool: Pool,
  sight: Sight,
  caller: Caller,
  id: string,
  change: RelationChange,
): Promise<Relation> {
  return withEntitiesLocked(pool, async (connection) => {
    const relation = await findOwn(connection, sight, caller, id);
    if (relation.site !== null) {
      throw new MatchtreeError(
        'refused',
        `This relation is as ${relation.site} publishes it. Follow it again, or record one of your own.`,
      );
    }
    const changed = { ...relation, ...change };
    checkPeriod(changed.start, changed.end);
    await connection.query(
      'UPDATE coordinator.relations SET attributes = $2, starts = $3, ends = $4 WHERE id = $1',
      [id, JSON.stringify(changed.attributes), changed.start, changed.end],
    );
    return changed;
  });
}

export function deleteRelation(pool: Pool, sight: Sight, caller: Caller, id: string): Promise<void> {
  return withEntitiesLocked(pool, async (connection) => {
    await findOwn(connection, sight, caller, id);
    await regroup(connection, await removeRelations(connection, [id]));
  });
}

/** With the entities locked. Gives the sources at their ends, for `regroup`. */
export async function removeRelations(connection: Connection, ids: readonly string[]): Promise<string[]> {
  const { rows } = await connection.query<{ ends: string[] }>(
    'DELETE FROM coordinator.relations WHERE id = ANY($1) RETURNING ARRAY[from_source, to_source] AS ends',
    [ids],
  );
  return rows.flatMap(({ ends }) => ends);
}

async function findOwn(connection: Connection, sight: Sight, caller: Caller, id: string): Promise<Relation> {
  const relation = await findRelation(connection, sight, id);
  if (relation.by.id !== caller.id && !hasRole(caller, 'reviewer')) {
    throw new HttpProblem(
      403,
      `Only ${relation.by.name} or a reviewer may change this relation. Ask one of them.`,
    );
  }
  return relation;
}
