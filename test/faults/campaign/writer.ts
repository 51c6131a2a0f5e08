import { setTimeout as sleep } from 'node:timers/promises';
import { type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import type { Dice } from '../../support/dice.js';
import { insertRows, type People, type Row } from './people.js';

const PAUSE_MS = 100;

/**
 * Changes the site's table, one numbered transaction at a time, and remembers what each left. So the table
 * is always in one of `states`, from the last write that was acknowledged to the last that was sent.
 */
export class Writer {
  /** The changing rows after each write. */
  readonly states: Row[][] = [[]];
  acknowledged = 0;
  private turn: Promise<unknown> = Promise.resolve();
  private isStopped = false;
  private readonly writing: Promise<void>;

  constructor(
    private readonly pool: Pool,
    private readonly people: People,
    private readonly dice: Dice,
  ) {
    this.writing = this.keepWriting();
  }

  /** Runs `look` between two writes. */
  between<Result>(look: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(look);
    this.turn = result.catch(() => undefined);
    return result;
  }

  stop() {
    this.isStopped = true;
    return this.writing;
  }

  private async keepWriting() {
    while (!this.isStopped) {
      await this.between(() => this.write());
      await sleep(PAUSE_MS);
    }
  }

  /** Inserts, updates or deletes a few rows together, so that half of a write would be no state at all. */
  private async write() {
    const { dice, people, states } = this;
    const number = states.length;
    const ids = dice.shuffled(people.changingIds).slice(0, dice.between(2, 6));
    const rows = ids
      .filter(() => dice.chance(0.8))
      .map((id) => ({ id, ...people.variation(dice), city: `Town ${number}` }));
    const before = states.at(-1);
    states.push([...before.filter(({ id }) => !ids.includes(id)), ...rows]);
    const isNew = (row) => !before.some(({ id }) => id === row.id);

    const apply = async (connection) => {
      // A write whose acknowledgement was lost may have been committed.
      const noted = await connection.query('INSERT INTO writes VALUES ($1) ON CONFLICT DO NOTHING', [number]);
      if (noted.rowCount === 1) {
        await connection.query('DELETE FROM people WHERE id = ANY ($1) AND id <> ALL ($2)', [
          ids,
          rows.map(({ id }) => id),
        ]);
        await connection.query(
          `UPDATE people SET (given_name, surname, birth_date, city) = (n.given_name, n.surname, n.birth_date, n.city)
           FROM json_populate_recordset(NULL::people, $1) AS n WHERE people.id = n.id`,
          [JSON.stringify(rows)],
        );
        await insertRows(connection, rows.filter(isNew));
      }
    };
    while (!this.isStopped && this.acknowledged < number) {
      await withTransaction(this.pool, apply).then(
        () => (this.acknowledged = number),
        () => sleep(PAUSE_MS),
      );
    }
  }
}
