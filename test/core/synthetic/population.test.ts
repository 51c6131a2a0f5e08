import { describe, expect, it } from 'vitest';

import { zipfFrequencies } from '../../../core/synthetic/frequencies.js';
import { Population } from '../../../core/synthetic/population.js';
import { expectAbout, groupsOf, isCalendarDate, isOneEditApart, listOf, shareOf } from './measures.js';

const frequencies = zipfFrequencies();
const populationOf = (rows, seed = 7) => new Population({ seed, rows, frequencies });

const population = populationOf(60_000);
const rows = listOf(60_000, (index) => population.row(index));
const enquiries = listOf(30_000, (index) => population.enquiry(index));

const addressOf = (person) => `${person.street}, ${person.postcode}`;
const yearOf = (person) => Number(person.birth_date.slice(0, 4));
const having = (attribute) => rows.filter((row) => row[attribute] !== '');
const households = groupsOf(having('street'), addressOf);

describe('a population', () => {
  it('repeats exactly from a seed, in whatever order it is read', () => {
    const again = new Population({ seed: 7, rows: 60_000, frequencies: zipfFrequencies() });
    for (let index = 999; index >= 0; index--) {
      expect(again.enquiry(index)).toEqual(enquiries[index]);
      expect(again.row(index)).toEqual(rows[index]);
    }
  });

  it.each([8, -7, 7 + 2 ** 32])('has other people under seed %i', (seed) => {
    const other = populationOf(60_000, seed);
    const phones = new Set(having('phone').map((row) => row.phone));
    expect(
      shareOf(
        listOf(1000, (index) => other.row(index)),
        (row) => phones.has(row.phone),
      ),
    ).toBeLessThan(0.01);
  });

  it('reaches the last of a billion rows directly', () => {
    expect(populationOf(1e9).row(1e9 - 1)).toHaveProperty('surname');
  });

  it('refuses a size, a seed or an index that makes no sense', () => {
    expect(() => populationOf(0)).toThrow('The number of rows must be a whole number from 1');
    expect(() => populationOf(10, 0.5)).toThrow('The seed must be a whole number');
    expect(() => population.row(60_000)).toThrow(RangeError);
    expect(() => population.enquiry(-1)).toThrow(RangeError);
  });
});

describe('rows', () => {
  it.each([
    ['surname', 'Smith', 0.01],
    ['given_name', 'James', 0.016],
  ])('have a skewed %s, with a long tail', (attribute, commonest, share) => {
    const groups = groupsOf(having(attribute), (row) => row[attribute]);
    expect(groups[0][0][attribute]).toBe(commonest);
    expectAbout(groups[0].length / rows.length, share, 0.2);
    expect(groups.length).toBeGreaterThan(5000);
  });

  it.each([
    ['given_name', 0.01],
    ['surname', 0.01],
    ['birth_date', 0.02],
    ['street', 0.05],
    ['phone', 0.15],
  ])('lack %s at a rate of %f, as enquiries do', (attribute, rate) => {
    expectAbout(
      shareOf(rows, (row) => row[attribute] === ''),
      rate,
    );
    expectAbout(
      shareOf(enquiries, ({ person }) => person[attribute] === ''),
      rate,
    );
  });

  it('hold real dates, of people aged 0 to 95', () => {
    const dated = having('birth_date');
    expect(dated.filter((row) => !isCalendarDate(row.birth_date))).toEqual([]);

    const ages = dated.map((row) => 2024 - yearOf(row));
    expect(ages).toEqual(expect.arrayContaining([0, 95]));
    expect(shareOf(ages, (age) => age < 0 || age > 95)).toBeLessThan(0.002);
    expectAbout(
      shareOf(ages, (age) => age < 18),
      0.23,
      0.2,
    );
  });

  it('live in households of about 2.5, scattered through the table', () => {
    // Missing and mistyped addresses split a few.
    expectAbout(having('street').length / households.length, 2.4, 0.08);

    const besideHousemate = (row, index) => row.street !== '' && row.street === rows[index + 1]?.street;
    expect(shareOf(rows, besideHousemate)).toBeLessThan(0.001);
  });

  it('usually share a surname with a housemate, and often a phone', () => {
    const pairs = households.filter((members) => members.length > 1);
    expectAbout(
      shareOf(pairs, ([first, second]) => first.surname === second.surname),
      0.8,
      0.1,
    );

    const withPhones = pairs.filter(([first, second]) => first.phone !== '' && second.phone !== '');
    expectAbout(
      shareOf(withPhones, ([first, second]) => first.phone === second.phone),
      0.5,
    );
  });

  it('include spouses of near age, and sons named after their fathers', () => {
    const pairs = households.filter((members) => members.length === 2);
    expect(
      shareOf(pairs, ([first, second]) => Math.abs(yearOf(first) - yearOf(second)) <= 6),
    ).toBeGreaterThan(0.6);

    const namesakes = groupsOf(having('street'), (row) => addressOf(row) + row.given_name + row.surname);
    const juniors = namesakes.filter(
      ([first, second]) => second && Math.abs(yearOf(first) - yearOf(second)) > 12,
    );
    expect(juniors.length).toBeGreaterThan(200);
  });

  it('include twins, as about 3 % of children', () => {
    const children = having('street').filter((row) => yearOf(row) > 2006);
    const births = groupsOf(children, (row) => addressOf(row) + row.surname + row.birth_date);
    const twins = births.filter((birth) => birth.length > 1).flat();
    // A typo or a gap in either row hides about one pair in six.
    expectAbout(twins.length / children.length, 0.03 * (5 / 6), 0.25);
  });
});

describe('enquiries', () => {
  const pairs = enquiries
    .filter(({ truth }) => truth !== undefined)
    .map(({ person, truth }) => [person, rows[truth]]);
  const valuesOf = (attribute) =>
    pairs.map((pair) => pair.map((person) => person[attribute])).filter((values) => !values.includes(''));

  it('are about someone who is not in the table one time in five', () => {
    expect(shareOf(enquiries, ({ truth }) => truth === undefined)).toBe(0.2);
  });

  it.each([1, 8, 1000])('name each of %i rows once before naming any again', (size) => {
    const small = populationOf(size);
    const truths = listOf(2 * size + 500, (index) => small.enquiry(index).truth).filter(
      (truth) => truth !== undefined,
    );
    expect(new Set(truths.slice(0, size))).toEqual(new Set(listOf(size, (index) => index)));
  });

  // Either side may hold the typo, and a move hides one.
  it.each([
    ['given_name', 0.08 + 0.02],
    ['surname', 0.08 + 0.02],
    ['street', (0.08 + 0.02) * 0.88],
    ['postcode', (0.03 + 0.01) * 0.92],
    ['phone', (0.03 + 0.01) * 0.95],
  ])('differ from their row by one slip in %s at the stated rate', (attribute, rate) => {
    expectAbout(
      shareOf(valuesOf(attribute), ([asked, stored]) => isOneEditApart(asked, stored)),
      rate,
    );
  });

  it('have a wrong date at the stated rate, but never an impossible one', () => {
    const dates = valuesOf('birth_date');
    expectAbout(
      shareOf(dates, ([asked, stored]) => asked !== stored),
      0.04 + 0.01,
    );
    expect(dates.filter(([asked]) => !isCalendarDate(asked))).toEqual([]);
  });

  it.each([
    ['street', 0.12],
    ['phone', 0.12 * 0.4],
    ['surname', 0.02],
  ])('show a wholly new %s at the stated rate', (attribute, rate) => {
    const isNew = ([asked, stored]) => asked !== stored && !isOneEditApart(asked, stored);
    expectAbout(shareOf(valuesOf(attribute), isNew), rate);
  });

  it('are sometimes about the absent twin or spouse of someone in the table', () => {
    const byAddress = new Map(households.map((members) => [addressOf(members[0]), members]));
    const absentees = enquiries.filter(({ truth }) => truth === undefined).map(({ person }) => person);
    const housematesOf = (person) => byAddress.get(addressOf(person)) ?? [];
    const twinOf = (person) =>
      housematesOf(person).find((row) => row.birth_date !== '' && row.birth_date === person.birth_date);

    // Moves, typos and gaps hide about a third of them.
    expectAbout(
      shareOf(absentees, (person) => housematesOf(person).length > 0),
      0.18 * 0.7,
    );
    expectAbout(shareOf(absentees, twinOf), 0.03 * 0.65, 0.3);
    expect(absentees.filter((person) => twinOf(person)?.given_name === person.given_name)).toEqual([]);
  });
});
