import type { Dice } from '../../support/dice.js';

const LETTERS = [...'bcdfghklmnprstvaeiou'];
const STEADY_ROWS = 1000;
const CHANGING_IDS = 48;
const FAMILIES = 6;

export interface Person {
  readonly given_name: string;
  readonly surname: string;
  readonly birth_date: string;
}

export interface Row extends Person {
  readonly id: string;
  /** Names the write that made the row, so that a stale one shows. */
  readonly city: string;
}

export const TABLES = `
  CREATE TABLE people (id text PRIMARY KEY, given_name text, surname text, birth_date text, city text);
  CREATE TABLE writes (number integer PRIMARY KEY)`;

/** Steady rows are never written. The others are variations on a few people, whom the enquiries are about. */
export function makePeople(dice: Dice) {
  const person = (number: number): Person => ({
    given_name: dice.word(LETTERS, 8),
    surname: dice.word(LETTERS, 10),
    birth_date: new Date(Date.UTC(1930, 0, 2 + 23 * number)).toJSON().slice(0, 10),
  });
  const steady = Array.from({ length: STEADY_ROWS }, (_, n) => ({ id: `s${n}`, ...person(n), city: 'York' }));
  const sought = Array.from({ length: FAMILIES }, (_, n) => person(STEADY_ROWS + n));
  return {
    steady,
    sought,
    changingIds: Array.from({ length: CHANGING_IDS }, (_, n) => `c${n}`),
    variation(own: Dice): Person {
      const { given_name, surname, birth_date } = own.pick(sought);
      return {
        given_name: own.chance(0.7) ? given_name : own.pick(sought).given_name,
        surname: own.chance(0.7) ? surname : own.misspelt(surname, own.between(1, 2), LETTERS),
        birth_date: own.chance(0.7) ? birth_date : own.pick(sought).birth_date,
      };
    },
  };
}

export type People = ReturnType<typeof makePeople>;

export const personOf = ({ given_name, surname, birth_date }: Person) => ({
  given_name,
  surname,
  birth_date,
});

export const insertRows = (database, rows: readonly Row[]) =>
  database.query('INSERT INTO people SELECT * FROM json_populate_recordset(NULL::people, $1)', [
    JSON.stringify(rows),
  ]);
