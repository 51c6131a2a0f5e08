import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import type { Merge, SplitRequest } from '../../api/schemas/merges.js';
import type { Actor } from '../../api/schemas/shapes.js';
import type { SeenEntity } from '../entities/sight.js';
import type { StoredSource } from '../entities/sources.js';
import { logDecision, type Logged } from './log.js';
import { reject } from './rejections.js';

/**
 * With the entities locked. They become what they would be had this merge never been made, and all others had.
 * `affected` are its sources and their mates.
 */
export async function undoMerge(
  connection: Connection,
  by: Actor,
  merge: Merge,
  affected: readonly StoredSource[],
  note: string,
): Promise<Logged> {
  if (merge.kind === 'split') {
    throw new MatchtreeError('refused', 'That is a split. To reverse it, merge what it parted again.');
  }
  if (merge.undone) {
    throw new MatchtreeError('refused', 'That merge has been undone already.');
  }
  await connection.query('UPDATE coordinator.merge_sources SET holds = false WHERE merge = $1', [merge.id]);
  const sources = affected.filter(({ id }) => merge.sources.some((one) => one.id === id));
  return logDecision(connection, { kind: 'split', by, note, undoes: merge.id, sources }, affected);
}

/** With the entities locked. The source becomes an entity of its own, and what only it connected comes apart. */
export async function splitOff(
  connection: Connection,
  by: Actor,
  { sources }: SeenEntity,
  request: SplitRequest,
): Promise<Logged> {
  const { note = '' } = request;
  const source = sources.find(({ id }) => id === request.source.toLowerCase());
  if (source === undefined) {
    throw badInput('That "source" is not in this entity. Give the id of one that its profile shows.');
  }
  if (sources.length === 1) {
    throw new MatchtreeError(
      'refused',
      "That is the entity's only source, so there is nothing to part it from.",
    );
  }
  const { rows: partners } = await connection.query<{ id: string }>(
    `WITH released AS (
       UPDATE coordinator.merge_sources SET holds = false WHERE source = $1 AND holds RETURNING merge)
     SELECT DISTINCT source AS id FROM coordinator.merge_sources JOIN released USING (merge)
     WHERE holds AND source <> $1`,
    [source.id],
  );
  const logged = await logDecision(connection, { kind: 'split', by, note, sources: [source] }, sources);
  if (request.reject === true) {
    for (const other of sources.filter(({ id }) => partners.some((partner) => partner.id === id))) {
      await reject(connection, by.id, [source, other], note);
    }
  }
  return logged;
}
