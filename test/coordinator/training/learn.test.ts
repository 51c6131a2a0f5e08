import { describe, expect, it } from 'vitest';
import { describeCompanions } from '../../../coordinator/link/describe-model.js';
import { learnModel } from '../../../coordinator/training/unsupervised/learn.js';
import { range } from '../../../core/collections/range.js';
import { zipfFrequencies } from '../../../core/synthetic/frequencies.js';
import { PERSON_ATTRIBUTES, Population } from '../../../core/synthetic/population.js';
import { normalise } from '../../../core/values/normalise.js';

const [ROWS, ENQUIRIES] = [4000, 600];
const population = new Population({ seed: 7, rows: ROWS, frequencies: zipfFrequencies() });
const people = range(0, ROWS).map((index) => population.row(index));
const enquiries = range(0, ENQUIRIES).map((index) => population.enquiry(index));
const sought = enquiries.map(({ person }) => person);
const found = enquiries.filter(({ truth }) => truth !== undefined);

/** No type or name hints at a household, so whatever is learned of one comes from the data. */
const PLAIN = PERSON_ATTRIBUTES.map((name) => ({ name: `${name}_`, type: 'text' }));

async function learn(left, right, attributes = PLAIN) {
  const reads = { left: 0, right: 0 };
  const cellsOf = (person) =>
    attributes.map((attribute) => {
      const reading = normalise(attribute, person[attribute.name.replace(/_$/, '')]);
      return reading.kind === 'value' ? [reading.value] : [];
    });
  const streaming = (side, persons) =>
    async function* () {
      reads[side]++;
      yield persons.map(cellsOf);
    };
  const options = {
    left: streaming('left', left),
    right: streaming('right', right),
    seed: 1,
    mostIterations: 200,
    isOneToOne: false,
  };
  const learned = await learnModel({ entity: { name: 'record', attributes }, columns: {} }, options);
  const comparison = (name) => learned.definition.comparisons.find((one) => one.name === `${name}_`);
  const companionsOf = (name) => describeCompanions(learned.definition, comparison(name)).join();
  return { ...learned, reads, comparison, companionsOf };
}

const bitsOf = ({ m, u }) => Math.log2(m / u);

describe('learning a whole model', async () => {
  const learned = await learn(sought, people);

  it('counts people rather than households', () => {
    expect(learned.matches / found.length).toBeCloseTo(1, 1);
  });

  it("finds that a household's attributes travel together, and counts them once", () => {
    for (const name of ['postcode', 'city', 'surname']) {
      expect(learned.companionsOf(name), name).toMatch(/street|phone|postcode/);
      expect(bitsOf(learned.comparison(name).chances[0].together), name).toBeLessThan(2);
    }
    expect(bitsOf(learned.comparison('surname').chances[0])).toBeGreaterThan(7);
  });

  it('drops a level on trial that no match is at', () => {
    expect(learned.comparison('given_name').labels).toContain('within 1 edit');
    expect(learned.comparison('given_name').labels.join()).not.toMatch(/trigram/);
  });

  it('lets no near agreement outweigh an exact one', () => {
    for (const { name, chances } of learned.definition.comparisons) {
      const [exact, ...looser] = chances.slice(0, -1).map(bitsOf);
      expect(Math.max(-Infinity, ...looser), name).toBeLessThan(exact + 0.02);
    }
  });

  it('does not take a nickname for rare because only one file uses them', async () => {
    const [formal, short] = [
      ['Katherine', 'William', 'Robert', 'Margaret'],
      ['Kate', 'Bill', 'Bob', 'Peggy'],
    ];
    const surnames = [...new Set(people.map(({ surname }) => surname))].filter((name) => name.length > 7);
    const named = (names, first, end) =>
      range(first, end).map((row) => ({ given_name: names(row)[row % 4], surname: surnames[row] }));
    const attributes = [
      { name: 'given_name', type: 'given-name' },
      { name: 'surname', type: 'surname' },
    ];

    const { definition } = await learn(
      named(() => formal, 0, 150),
      named((row) => (row % 3 ? formal : short), 50, 200),
      attributes,
    );

    // A third of the rows have a nickname, and a quarter of those are of the enquiry's name.
    const { labels, chances } = definition.comparisons[0];
    expect(chances[labels.findIndex((label) => /nickname/.test(label))].u).toBeGreaterThan(1 / 12 / 2);
  });

  it('does not take those who share an email for kin because they have namesakes', async () => {
    const few = (attribute, row, count) =>
      [...new Set(people.map((one) => one[attribute]))].filter(Boolean)[row % count];
    const person = (row) => ({
      given_name: few('given_name', row, 13),
      surname: few('surname', row, 17),
      email: `u${(row * 7919) ** 2}@example.net`,
    });
    const attributes = [
      { name: 'email', type: 'email' },
      { name: 'given_name', type: 'given-name' },
      { name: 'surname', type: 'surname' },
    ];

    const { definition } = await learn(range(0, 200).map(person), range(100, 400).map(person), attributes);

    const [email, givenName] = definition.comparisons;
    expect(email.chances[0].m).toBeGreaterThan(0.9);
    expect(bitsOf(givenName.chances[0].together)).toBeGreaterThan(4);
  });

  it('reads each file a fixed number of times', () => {
    expect(learned.reads).toEqual({ left: 1, right: 2 });
  });

  it('finds next to no match between files that share only relatives', async () => {
    const absent = range(0, 3000)
      .map((index) => population.enquiry(index))
      .filter(({ truth }) => truth === undefined);
    const types = {
      given_name: 'given-name',
      surname: 'surname',
      birth_date: 'date',
      sex: 'category',
      street: 'address',
      postcode: 'postcode',
      phone: 'phone',
    };
    const typed = PERSON_ATTRIBUTES.map((name) => ({ name, type: types[name] ?? 'text' }));

    const { matches } = await learn(
      absent.map(({ person }) => person),
      people,
      typed,
    );

    expect(absent.length).toBe(600);
    expect(matches).toBeLessThan(10);
  });

  it('takes several rows of one person for duplicates, not kin', async () => {
    const few = found.slice(0, 200);
    const withGap = (person, gap) => ({
      ...person,
      [PERSON_ATTRIBUTES[gap % PERSON_ATTRIBUTES.length]]: 'spoilt',
    });
    const right = few.flatMap(({ truth }, index) =>
      range(0, 4).map((copy) => withGap(people[truth], index + copy)),
    );
    const rowsOfEach = few.map(({ truth }) => 4 * few.filter((other) => other.truth === truth).length);

    const { matches } = await learn(
      few.map(({ person }) => person),
      right,
    );

    expect(matches / rowsOfEach.reduce((sum, rows) => sum + rows)).toBeCloseTo(1, 0.5);
  });

  it('finds the matches from a single attribute', async () => {
    const withPhone = [
      ...new Map(people.filter(({ phone }) => phone).map((one) => [one.phone, one])).values(),
    ];

    const { matches } = await learn(withPhone.slice(0, 300), withPhone.slice(100, 1000), [
      { name: 'phone', type: 'phone' },
    ]);

    expect(matches / 200).toBeCloseTo(1, 1);
  });

  it.each([
    [0, 10],
    [10, 0],
    [1, 1],
  ])('gives usable numbers for %i enquiries and %i rows', async (left, right) => {
    const { definition } = await learn(people.slice(0, left), people.slice(0, right));
    const numbers = [
      definition.prior,
      ...definition.comparisons.flatMap(({ chances }) => chances.flatMap(({ m, u }) => [m, u])),
    ];

    expect(numbers.filter((chance) => !(chance > 0 && chance < 1))).toEqual([]);
  });
});
