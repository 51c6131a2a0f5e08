import { MatchtreeError } from '../../../core/runtime/errors.js';
import {
  type Connection,
  type Database,
  type Pool,
  withTransaction,
} from '../../../core/runtime/postgres.js';
import type { User, UserChange } from '../../api/schemas/accounts.js';
import { revokeEverything } from './revocation.js';
import { accountById } from './users.js';

export async function hasAdministrator(database: Database, besides?: string): Promise<boolean> {
  const { rows } = await database.query(
    `SELECT FROM coordinator.users
     WHERE role = 'administrator' AND status = 'active' AND id IS DISTINCT FROM $1 LIMIT 1`,
    [besides],
  );
  return rows.length > 0;
}

/** A transaction in which nobody else can make or unmake an administrator. */
export function withAdministratorsHeld<Result>(
  pool: Pool,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  return withTransaction(pool, async (connection) => {
    await connection.query(`SELECT pg_advisory_xact_lock(hashtext('matchtree administrators'))`);
    return use(connection);
  });
}

/** Undefined if there is no such user. */
export function changeUser(
  pool: Pool,
  id: string,
  change: UserChange,
): Promise<{ before: User; after: User } | undefined> {
  return withAdministratorsHeld(pool, async (connection) => {
    const before = (await accountById(connection, id))?.user;
    if (before === undefined) {
      return undefined;
    }
    const after = { ...before, role: change.role ?? before.role, status: change.status ?? before.status };
    if (administers(before) && !administers(after) && !(await hasAdministrator(connection, id))) {
      throw new MatchtreeError(
        'refused',
        'This is the last active administrator. Make someone else an administrator first.',
      );
    }
    await connection.query('UPDATE coordinator.users SET role = $2, status = $3 WHERE id = $1', [
      id,
      after.role,
      after.status,
    ]);
    if (after.status === 'disabled') {
      // Otherwise enabling the user again would revive whatever was stolen.
      await revokeEverything(connection, id);
    }
    return { before, after };
  });
}

function administers({ role, status }: User): boolean {
  return role === 'administrator' && status === 'active';
}
