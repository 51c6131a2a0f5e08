import type { Connection } from '../../../core/runtime/postgres.js';
import type { RecordReference } from '../../api/schemas/entities.js';

/** It holds references, and never a value, a note or a purpose. */
export type Announcement =
  | {
      readonly event: 'merge' | 'split';
      readonly merge: string;
      readonly kind: 'manual' | 'automatic' | 'split';
      /** A username. */
      readonly by: string;
      /** The ids of the entities, before it and after it. */
      readonly before: readonly string[];
      readonly after: readonly string[];
      readonly records: readonly RecordReference[];
    }
  | {
      readonly event: 'hit';
      readonly hit: string;
      readonly watch: string;
      readonly kind: 'new' | 'changed' | 'stopped';
      /** The username of the watch's owner. */
      readonly investigator: string;
      readonly site: string;
      readonly dataset: string;
      /** The site's id of the record. Null if it is withheld. */
      readonly record: string | null;
    };

/** Inside the transaction that makes the changes, so that a change and its deliveries stand or fall together. */
export async function announce(
  connection: Connection,
  announcements: readonly Announcement[],
): Promise<void> {
  if (announcements.length === 0) {
    return;
  }
  // The lock passes over a hook that is being deleted, whose foreign key would otherwise fail the change.
  await connection.query(
    `WITH listening AS (SELECT id, event FROM coordinator.hooks WHERE enabled AND event = ANY($1) FOR KEY SHARE)
     INSERT INTO coordinator.deliveries (hook, announcement)
     SELECT listening.id, told.announcement::json
     FROM unnest($1::text[], $2::text[]) WITH ORDINALITY AS told (event, announcement, place)
     JOIN listening USING (event)
     ORDER BY told.place`,
    [announcements.map(({ event }) => event), announcements.map((one) => JSON.stringify(one))],
  );
}
