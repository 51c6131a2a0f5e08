import type { Database } from '../../../core/runtime/postgres.js';
import { repeat } from '../concurrency/repeat.js';
import type { Service } from '../service.js';

const EVERY_MS = 10 * 60 * 1000;
const TABLES = ['attempts', 'logins', 'known_browsers', 'codes'];

/** This only frees space: every reader checks the expiry itself. It waits for no request and no other replica. */
export async function sweepExpired(database: Database): Promise<void> {
  for (const table of TABLES) {
    await database.query(
      `DELETE FROM coordinator.${table} WHERE digest IN (
         SELECT digest FROM coordinator.${table} WHERE expires_at <= now() FOR UPDATE SKIP LOCKED
       )`,
    );
  }
}

/** Gives the function that stops it. */
export function startSweepingAccounts({ pool, log }: Service): () => Promise<void> {
  return repeat(() => sweepExpired(pool), { everyMs: EVERY_MS, event: 'sweep', log });
}
