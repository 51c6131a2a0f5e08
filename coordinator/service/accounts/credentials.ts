import { describeFault } from '../../../core/runtime/postgres.js';
import type { Service } from '../service.js';
import { LOGIN_IDLE_HOURS } from './logins.js';
import { digestOf } from './secrets.js';
import type { Caller } from './users.js';

export interface Credential {
  readonly kind: 'login' | 'token';
  readonly secret: string;
}

const IS_STALE = `(last_used IS NULL OR last_used < now() - interval '1 minute')`;

const STATEMENTS = {
  login: statementsFor(
    'logins',
    `expires_at > now() AND last_used > now() - interval '${LOGIN_IDLE_HOURS} hours'`,
  ),
  token: statementsFor('tokens', '(expires_at IS NULL OR expires_at > now())'),
};

/** Every request waits for this one statement. Nothing is cached, so a revocation holds at once on every replica. */
export async function callerWith(
  { pool, log }: Pick<Service, 'pool' | 'log'>,
  { kind, secret }: Credential,
): Promise<Caller | undefined> {
  const { find, touch } = STATEMENTS[kind];
  const values = [digestOf(secret)];
  const [row] = (await pool.query<Caller & { stale: boolean }>({ ...find, values })).rows;
  if (row === undefined) {
    return undefined;
  }
  const { stale, ...caller } = row;
  if (stale) {
    pool
      .query(touch, values)
      .catch((error: unknown) => log.warn({ event: 'last-used' }, describeFault(error)));
  }
  return caller;
}

function statementsFor(
  table: string,
  isLive: string,
): { find: { name: string; text: string }; touch: string } {
  return {
    find: {
      name: `caller-from-${table}`,
      text: `SELECT users.id, username, users.name, role, ${IS_STALE} AS stale
             FROM coordinator.${table} JOIN coordinator.users ON users.id = owner
             WHERE digest = $1 AND status = 'active' AND ${isLive}`,
    },
    // Requests that come together must not fill the pool by queueing for one row.
    touch: `UPDATE coordinator.${table} SET last_used = now() WHERE digest = (
              SELECT digest FROM coordinator.${table} WHERE digest = $1 AND ${IS_STALE} FOR UPDATE SKIP LOCKED
            )`,
  };
}
