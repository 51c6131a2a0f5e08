// A browser that a user has logged in from is throttled by itself, so others' guesses cannot lock it out.
import type { Database } from '../../../core/runtime/postgres.js';
import { fold } from './names.js';
import { digestOf, newSecret } from './secrets.js';

export const KNOWN_BROWSER_DAYS = 90;

/** Gives the secret that the browser is to keep in place of `former`. */
export async function rememberBrowser(database: Database, owner: string, former = ''): Promise<string> {
  const secret = newSecret();
  await database.query(
    `WITH forgotten AS (DELETE FROM coordinator.known_browsers WHERE digest = $1)
     INSERT INTO coordinator.known_browsers (digest, owner, expires_at)
     VALUES ($2, $3, now() + make_interval(days => $4))`,
    [digestOf(former), digestOf(secret), owner, KNOWN_BROWSER_DAYS],
  );
  return secret;
}

export async function isKnownBrowser(database: Database, secret: string, username: string): Promise<boolean> {
  const { rowCount } = await database.query(
    `SELECT FROM coordinator.known_browsers JOIN coordinator.users ON id = owner
     WHERE digest = $1 AND folded_username = $2 AND expires_at > now()`,
    [digestOf(secret), fold(username)],
  );
  return rowCount === 1;
}
