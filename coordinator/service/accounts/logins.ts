import {
  type Connection,
  type Database,
  type Pool,
  withTransaction,
} from '../../../core/runtime/postgres.js';
import { deriveSecret, digestOf, newSecret } from './secrets.js';
import { type Account, lockUser } from './users.js';

export const LOGIN_IDLE_HOURS = 2;
const LOGIN_HOURS = 12;

/** Gives its secret, or undefined if the account was disabled or given a new password since it was read. */
export async function startLogin(database: Database, account: Account): Promise<string | undefined> {
  const secret = newSecret();
  const { rowCount } = await database.query(
    `WITH unchanged AS (
       UPDATE coordinator.users SET last_login = now()
       WHERE id = $1 AND status = 'active' AND password_hash IS NOT DISTINCT FROM $2 RETURNING id
     )
     INSERT INTO coordinator.logins (digest, owner, expires_at)
     SELECT $3, id, now() + make_interval(hours => $4) FROM unchanged`,
    [account.user.id, account.passwordHash, digestOf(secret), LOGIN_HOURS],
  );
  return rowCount === 1 ? secret : undefined;
}

export async function endLogin(database: Database, secret: string): Promise<void> {
  await database.query('DELETE FROM coordinator.logins WHERE digest = $1', [digestOf(secret)]);
}

/** For work that a reset must either prevent or see. Undefined if the login has ended. */
export function whileLoggedIn<Result>(
  pool: Pool,
  owner: string,
  secret: string,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result | undefined> {
  return withTransaction(pool, async (connection) => {
    await lockUser(connection, owner);
    const login = await connection.query('SELECT FROM coordinator.logins WHERE digest = $1', [
      digestOf(secret),
    ]);
    return login.rowCount === 1 ? use(connection) : undefined;
  });
}

export function csrfTokenOf(loginSecret: string): string {
  return deriveSecret(loginSecret, 'csrf');
}
