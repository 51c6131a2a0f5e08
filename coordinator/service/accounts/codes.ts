import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Database, onlyRow } from '../../../core/runtime/postgres.js';
import type { ResetCode, User } from '../../api/schemas/accounts.js';
import { hasAdministrator } from './administrators.js';
import { digestOf, newSecret } from './secrets.js';

export const CODE_HOURS = 24;

/** Undefined if there is an administrator. Earlier codes stay good, since each replica prints its own. */
export async function createSetupCode(database: Database): Promise<string | undefined> {
  return (await hasAdministrator(database)) ? undefined : (await createCode(database, null)).code;
}

/** It replaces the user's earlier one. */
export async function createResetCode(database: Database, user: User): Promise<ResetCode> {
  if (user.logsInWith === 'oidc') {
    throw new MatchtreeError(
      'refused',
      'This user logs in by single sign-on, and has no password here. Reset it at the provider.',
    );
  }
  return createCode(database, user.id);
}

/** Undefined if the code is unknown, used or expired. A setup code's owner is null. */
export async function findCode(
  database: Database,
  code: string,
): Promise<{ owner: string | null } | undefined> {
  const { rows } = await database.query<{ owner: string | null }>(
    'SELECT owner FROM coordinator.codes WHERE digest = $1 AND expires_at > now()',
    [digestOf(code)],
  );
  return rows[0];
}

export async function dropSetupCodes(database: Database): Promise<void> {
  await database.query('DELETE FROM coordinator.codes WHERE owner IS NULL');
}

async function createCode(database: Database, owner: string | null): Promise<ResetCode> {
  const code = newSecret();
  const row = await onlyRow<{ expires_at: Date }>(
    database,
    `INSERT INTO coordinator.codes (digest, owner, expires_at) VALUES ($1, $2, now() + make_interval(hours => $3))
     ON CONFLICT (owner) DO UPDATE SET digest = excluded.digest, expires_at = excluded.expires_at
     RETURNING expires_at`,
    [digestOf(code), owner, CODE_HOURS],
  );
  return { code, expiresAt: row.expires_at.toISOString() };
}
