import { randomUUID } from 'node:crypto';
import type { Connection, Pool } from '../../../core/runtime/postgres.js';
import { Turns } from '../../../core/runtime/turns.js';

const RENEW_MS = 10_000;

/**
 * An SQL condition on a row of `indexes`: some replica uses it. One that died is forgotten after a minute. The
 * minute starts again when Postgres does, since nobody could renew while it was down.
 */
export const IS_LEASED = `EXISTS (
  SELECT FROM matchtree.leases
  WHERE index = indexes.id AND greatest(renewed_at, pg_postmaster_start_time()) > now() - interval '1 minute'
)`;

/** The indexes that this replica uses. They are rows, since an advisory lock would go with its connection. */
export class Leases {
  private readonly replica = randomUUID();
  private readonly holders = new Map<number, number>();
  private readonly turns = new Turns();
  private renewedAt = 0;

  constructor(private readonly pool: Pool) {}

  /** False if the index has been retired. Either way, the caller releases it. */
  async take(id: number): Promise<boolean> {
    this.count(id, 1);
    return (await this.turns.take(() => this.write(this.pool, [id]))) === 1;
  }

  /** In the transaction that enters the index, so that no replica ever sees it unused. */
  async takeNew(connection: Connection, id: number): Promise<void> {
    this.count(id, 1);
    await this.write(connection, [id]);
  }

  release(id: number): void {
    this.count(id, -1);
  }

  /** Gives up the released leases, and renews the others when they are due. */
  store(): Promise<void> {
    return this.turns.take(async () => {
      const released = this.ids().filter((id) => this.holders.get(id) === 0);
      if (released.length > 0) {
        await this.pool.query('DELETE FROM matchtree.leases WHERE replica = $1 AND index = ANY ($2)', [
          this.replica,
          released,
        ]);
        released.filter((id) => this.holders.get(id) === 0).forEach((id) => this.holders.delete(id));
      }
      if (performance.now() - this.renewedAt >= RENEW_MS) {
        await this.write(this.pool, this.ids());
        this.renewedAt = performance.now();
      }
    });
  }

  async releaseAll(): Promise<void> {
    await this.pool.query('DELETE FROM matchtree.leases WHERE replica = $1', [this.replica]);
  }

  private ids(): number[] {
    return [...this.holders.keys()];
  }

  private count(id: number, change: 1 | -1): void {
    this.holders.set(id, (this.holders.get(id) ?? 0) + change);
  }

  /** The row lock makes this and the retiring of an index take turns. */
  private async write(database: Pool | Connection, ids: readonly number[]): Promise<number | null> {
    const { rowCount } = await database.query(
      `INSERT INTO matchtree.leases (index, replica)
       SELECT id, $1 FROM matchtree.indexes WHERE id = ANY ($2) AND stage <> 'retired' FOR KEY SHARE
       ON CONFLICT (index, replica) DO UPDATE SET renewed_at = now()`,
      [this.replica, ids],
    );
    return rowCount;
  }
}
