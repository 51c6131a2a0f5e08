// The right answer, by scoring every row. It shares no code with the product.
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { textbookDistance } from '../../support/textbook-distance.js';
import type { Person, Row } from './people.js';

/** Each level weighs within 0.1 of a whole, even number of bits, and the thresholds lie at odd ones. */
export const MODEL = `version: 1
entity: person
prior: ${1 / 257}
thresholds: { match: ${32 / 33}, possible: ${2 / 3} }
comparisons:
  - attribute: surname
    levels:
      - { comparator: exact, m: 0.5, u: ${1 / 512} }
      - { comparator: edit-distance, max: 1, m: 0.25, u: ${1 / 64} }
      - { m: 0.25, u: ${1 - 1 / 512 - 1 / 64} }
  - attribute: given_name
    levels: [{ comparator: exact, m: 0.75, u: ${3 / 64} }, { m: 0.25, u: ${1 - 3 / 64} }]
  - attribute: birth_date
    levels: [{ comparator: exact, m: 0.75, u: ${3 / 256} }, { m: 0.25, u: ${1 - 3 / 256} }]
`;

const POSSIBLE_BITS = 9;
const MATCH_BITS = 13;

function reported(enquiry: Person, rows: readonly Row[]): string[] {
  return rows.flatMap((row) => {
    const bits =
      ([8, 4][textbookDistance(enquiry.surname, row.surname)] ?? -2) +
      (enquiry.given_name === row.given_name ? 4 : -2) +
      (enquiry.birth_date === row.birth_date ? 6 : -2);
    return bits < POSSIBLE_BITS ? [] : lineOf(row, bits < MATCH_BITS ? 'possible' : 'match', bits);
  });
}

const lineOf = ({ id, given_name, surname, birth_date, city }, decision: string, bits: number) =>
  [id, decision, bits, given_name, surname, birth_date, city].join(' ');

export function makeOracle(steady: readonly Row[]) {
  const amongSteady = new Map<string, string[]>();

  /** The matches must be those of one of the states in which the table has been since the enquiry began. */
  return function expectRight(enquiry: Person, matches, states: readonly Row[][]) {
    const key = JSON.stringify(enquiry);
    amongSteady.set(key, amongSteady.get(key) ?? reported(enquiry, steady));
    const rightIn = (state) => [...amongSteady.get(key), ...reported(enquiry, state)].sort();
    const given = matches
      .map(({ id, record, decision, weight }) => lineOf({ id, ...record }, decision, Math.round(weight)))
      .sort();
    if (!states.some((state) => isDeepStrictEqual(given, rightIn(state)))) {
      expect(given, 'The answer is right for no state of the table').toEqual(rightIn(states.at(-1)));
    }
  };
}
