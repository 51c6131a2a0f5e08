import { type Connection, onlyRow } from '../../../core/runtime/postgres.js';
import type { IndexLayout } from '../tables/layout.js';

export interface Backlog {
  readonly changes: number;
  /** The age of the oldest. */
  readonly seconds: number;
}

/** What the triggers have logged and the index still lacks. */
export function readBacklog(connection: Connection, { changes }: IndexLayout): Promise<Backlog> {
  return onlyRow<Backlog>(
    connection,
    `SELECT count(*)::float8 AS changes,
            coalesce(extract(epoch FROM clock_timestamp() - min(logged_at)), 0)::float8 AS seconds
     FROM ${changes}`,
  );
}
