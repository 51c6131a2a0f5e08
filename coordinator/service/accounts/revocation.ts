// Call these after updating or locking the user's row in the same transaction. Its lock keeps out new logins and tokens.
import type { Connection } from '../../../core/runtime/postgres.js';
import { digestOf } from './secrets.js';

/** Ends all that the old password gave, except API tokens and the login whose secret is `kept`. */
export async function revokeLogins(connection: Connection, owner: string, kept?: string): Promise<void> {
  await connection.query(
    `WITH browsers AS (DELETE FROM coordinator.known_browsers WHERE owner = $1),
          codes AS (DELETE FROM coordinator.codes WHERE owner = $1)
     DELETE FROM coordinator.logins WHERE owner = $1 AND digest IS DISTINCT FROM $2`,
    [owner, kept === undefined ? null : digestOf(kept)],
  );
}

export async function revokeEverything(connection: Connection, owner: string): Promise<void> {
  await revokeLogins(connection, owner);
  await connection.query('DELETE FROM coordinator.tokens WHERE owner = $1', [owner]);
}
