import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, withTransaction } from '../../../core/runtime/postgres.js';
import type { PasswordChange, PasswordReset, User } from '../../api/schemas/accounts.js';
import type { Service } from '../service.js';
import { findCode } from './codes.js';
import { whileLoggedIn } from './logins.js';
import { hashPassword, verifyPassword } from './password-hash.js';
import { requireSoundPassword } from './password-rules.js';
import { revokeEverything, revokeLogins } from './revocation.js';
import { throttleGuess } from './throttle.js';
import { accountById, type Caller, lockUser } from './users.js';

/** Ends the user's other logins. Their tokens stay, so that a routine change breaks no script. */
export async function changePassword(
  service: Service,
  { id, username }: Caller,
  login: string,
  { current, password }: PasswordChange,
): Promise<void> {
  const { pool, log } = service;
  const stored = (await accountById(pool, id))?.passwordHash ?? null;
  if (stored === null) {
    throw new MatchtreeError(
      'refused',
      'You log in by single sign-on. Change your password at the provider.',
    );
  }
  requireSoundPassword(password, username);

  const isChanged = await throttleGuess(service, [['password change by account', id]], async () => {
    if (!(await verifyPassword(stored, current))) {
      return undefined;
    }
    const passwordHash = await hashPassword(password);
    return whileLoggedIn(pool, id, login, async (connection) => {
      await storeHash(connection, id, passwordHash);
      await revokeLogins(connection, id, login);
      return true;
    });
  });
  if (isChanged === undefined) {
    log.warn({ event: 'password-change-failed', user: id });
    throw new MatchtreeError('denied', 'The current password is wrong. Type it again.');
  }
  log.info({ event: 'password-changed', user: id });
}

/** Ends the user's logins and tokens too, since someone else may have had the account. */
export async function resetPassword(service: Service, reset: PasswordReset, network: string): Promise<User> {
  const user = await throttleGuess(service, [['code by address', network]], () => useCode(service, reset));
  if (user === undefined) {
    service.log.warn({ event: 'password-reset-failed', network });
    throw new MatchtreeError(
      'denied',
      'This reset link is wrong, used or expired. Ask an administrator for another.',
    );
  }
  service.log.info({ event: 'password-reset', user: user.id, network });
  return user;
}

async function useCode({ pool }: Service, { code, password }: PasswordReset): Promise<User | undefined> {
  const owner = (await findCode(pool, code))?.owner ?? null;
  const user = owner === null ? undefined : (await accountById(pool, owner))?.user;
  if (user === undefined) {
    return undefined;
  }
  requireSoundPassword(password, user.username);
  const passwordHash = await hashPassword(password);

  return withTransaction(pool, async (connection) => {
    await lockUser(connection, user.id);
    // Another request may have used the code while the password was being hashed.
    if ((await findCode(connection, code)) === undefined) {
      return undefined;
    }
    await storeHash(connection, user.id, passwordHash);
    await revokeEverything(connection, user.id);
    return user;
  });
}

async function storeHash(connection: Connection, id: string, passwordHash: string): Promise<void> {
  await connection.query('UPDATE coordinator.users SET password_hash = $2 WHERE id = $1', [id, passwordHash]);
}
