import { type Connection, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import { Turns } from '../../../core/runtime/turns.js';

/** Waiting in Postgres takes a connection, so a few merges behind a long erasure would leave none for any request. */
const waiting = new WeakMap<Pool, Turns>();

/**
 * Every change to sources, merges, rejections and relations is made in such a transaction. They take turns,
 * since two merges that share no source can still join a rejected pair between them.
 */
export function withEntitiesLocked<Result>(
  pool: Pool,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const turns = waiting.get(pool) ?? new Turns();
  waiting.set(pool, turns);
  return turns.take(() =>
    withTransaction(pool, async (connection) => {
      await connection.query(`SELECT pg_advisory_xact_lock(hashtext('matchtree entities'))`);
      return use(connection);
    }),
  );
}
