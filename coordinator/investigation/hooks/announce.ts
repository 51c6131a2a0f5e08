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
      readonly id: string | null;
    };

/** Inside the transaction that makes the changes, so that a change and its deliveries stand or fall together. */
export function announce(connection: Connection, announcements: readonly Announcement[]): Promise<void> {
  return Promise.resolve(); // PLACEHOLDER
}
