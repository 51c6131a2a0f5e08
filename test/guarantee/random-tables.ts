// Dirty tables, and enquiries that resemble their rows. Every value is already in its normalised form.
import type { Dice } from '../support/dice.js';
import type { Table, Values } from './brute-force.js';

/** Small, so that values are often near each other. The last has code points that share a UTF-16 unit. */
const ALPHABETS = ['ab', 'abc', 'abcdef12', 'aж𠀀𠀁𠮷'].map((letters) => [...letters]);

/** Short values, those near the length at which the index changes its kind of key, and long ones. */
const LENGTHS = [
  [1, 4],
  [3, 6],
  [7, 11],
  [14, 24],
];

export type World = ReturnType<typeof randomWorld>;

/** An entity type, a table that publishes most of it, and a source of enquiries. */
export function randomWorld(dice: Dice, size: { attributes: number; rows: number; words: number }) {
  const alphabet = dice.pick(ALPHABETS);
  const vocabulary = () => {
    const [shortest, longest] = dice.pick(LENGTHS);
    return dice.several(2, size.words, () => dice.word(alphabet, dice.between(shortest, longest)));
  };
  const date = () =>
    `19${dice.pick([78, 87, 88])}-${dice.pick(['01', '10', '11'])}-${dice.pick(['01', 12, 21])}`;

  // Attributes with one vocabulary, like given name and surname, can agree when swapped.
  const names = vocabulary();
  const attributes = dice.several(size.attributes, size.attributes, (index) => {
    const type = dice.chance(0.2) ? 'date' : 'text';
    return {
      name: `${type}_${index}`,
      type,
      words: type === 'date' ? dice.several(2, size.words, date) : dice.chance(0.6) ? names : vocabulary(),
      missingRate: dice.pick([0, 0.1, 0.1, 0.3, 0.7]),
      commonestRate: dice.pick([0, 0, 0, 0.9]),
    };
  });

  const misspelt = ({ type }, value) =>
    type === 'date' ? date() : dice.misspelt(value, dice.pick([1, 1, 2, 3]), alphabet);
  const freshValue = (attribute) => {
    if (dice.chance(attribute.commonestRate)) {
      return attribute.words[0];
    }
    const word = dice.pick(attribute.words);
    return dice.chance(0.2) ? misspelt(attribute, word) : word;
  };
  const freshCell = (attribute) =>
    dice.chance(attribute.missingRate)
      ? []
      : dice.several(1, dice.pick([1, 1, 3]), () => freshValue(attribute));
  const record = (cellOf): Values => Object.fromEntries(attributes.map((one) => [one.name, cellOf(one)]));

  const resembling = (original: Values) =>
    record((attribute) => {
      const kin = attributes.filter(({ type }) => type === attribute.type);
      const cell = original[dice.chance(0.1) ? dice.pick(kin).name : attribute.name];
      const kept = cell.map((value) => (dice.chance(0.25) ? misspelt(attribute, value) : value));
      return dice.chance(0.1)
        ? []
        : dice.chance(0.25)
          ? [...freshCell(attribute), ...kept].slice(0, 4)
          : kept;
    });

  const rows: Table['rows'] = [];
  for (let index = 0; index < size.rows; index++) {
    const earlier = index > 0 && dice.chance(0.3) ? dice.pick(rows).values : undefined;
    const values =
      earlier === undefined ? record(freshCell) : dice.chance(0.4) ? earlier : resembling(earlier);
    rows.push({ id: `${dice.pick(['', '0', 'r'])}${index + 1}`, values });
  }
  const published = attributes.filter((_, index) => index === 0 || dice.chance(0.92));

  return {
    attributes,
    table: { attributes: published.map(({ name }) => name), rows },
    randomEnquiry: () =>
      rows.length > 0 && dice.chance(0.85) ? resembling(dice.pick(rows).values) : record(freshCell),
  };
}
