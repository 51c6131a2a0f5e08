import { createHash, randomBytes } from 'node:crypto';
import type { Database } from '../../core/runtime/postgres.js';
import type { Caller } from './users.js';

export async function createToken(
  database: Database,
  owner: string,
  { name }: { name: string },
): Promise<{ secret: string }> {
  const secret = randomBytes(32).toString('base64url');
  await database.query('INSERT INTO coordinator.tokens (owner, name, digest) VALUES ($1, $2, $3)', [
    owner,
    name,
    createHash('sha256').update(secret).digest(),
  ]);
  return { secret };
}

export async function callerOfToken(database: Database, secret: string): Promise<Caller | undefined> {
  const { rows } = await database.query<Caller>(
    `SELECT u.id, username, u.name, role FROM coordinator.tokens JOIN coordinator.users u ON u.id = owner WHERE digest = $1 AND status = 'active'`,
    [createHash('sha256').update(secret).digest()],
  );
  return rows[0];
}
