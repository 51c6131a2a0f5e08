import { badInput } from '../../../core/runtime/errors.js';
import type { Database } from '../../../core/runtime/postgres.js';
import type { PinRequest } from '../../api/schemas/entities.js';
import { valueKey } from './preferred.js';
import { ownOf } from './readings.js';
import type { SeenEntity } from './sight.js';

/** Other sources keep their pins, for the day when a merge is undone. The newest in an entity counts. */
export async function pinValue(
  database: Database,
  owner: string,
  { sources }: SeenEntity,
  attribute: string,
  { source, text }: PinRequest,
): Promise<void> {
  const holder = sources.find(({ id }) => id === source.toLowerCase());
  if (holder === undefined || !ownOf(holder.reading, attribute).some((value) => value.text === text)) {
    throw badInput(
      `That source has no such value of "${attribute}". Pin one that the entity's profile shows.`,
    );
  }
  await database.query(
    `INSERT INTO coordinator.pins (source, attribute, value_key, owner) VALUES ($1, $2, $3, $4)
     ON CONFLICT (source, attribute) DO UPDATE
     SET (value_key, owner, created_at) = (excluded.value_key, excluded.owner, excluded.created_at)`,
    [holder.id, attribute, valueKey(holder.id, text), owner],
  );
}

export async function unpin(database: Database, { sources }: SeenEntity, attribute: string): Promise<void> {
  await database.query('DELETE FROM coordinator.pins WHERE source = ANY($1) AND attribute = $2', [
    sources.map(({ id }) => id),
    attribute,
  ]);
}
