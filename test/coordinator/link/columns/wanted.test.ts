import { describe, expect, it } from 'vitest';
import { planColumns } from '../../../../coordinator/link/columns/plan.js';
import { choicesOf, people, planOf, summaryOf, tableOf } from './sample-tables.js';

const WANTED = {
  attributes: [
    { name: 'surname', type: 'text' },
    { name: 'birth_date', type: 'date' },
  ],
  required: ['surname', 'birth_date'],
  columns: {},
};
const USUAL = 'id,surname,birth_date';

/** For each file, the headers that were chosen: `{ id, surname: [...], birth_date: [...] }`. */
async function choose(left: string, right: string, choices?) {
  const tables = {
    left: tableOf('left.csv', [], left.split(',')),
    right: tableOf('right.csv', [], right.split(',')),
  };
  const plan = await planColumns(tables, choicesOf(choices), WANTED);
  const headersOf = (side) => ({
    id: tables[side].columns[plan.ids[side]],
    ...Object.fromEntries(plan.attributes.map(({ attribute, columns }) => [attribute.name, columns[side]])),
  });
  return { left: headersOf('left'), right: headersOf('right') };
}

describe('finding the columns of a model', () => {
  it('finds columns in any order, case and word break, and does not take _id for the id', async () => {
    expect(await choose('Birth Date,note,SURNAME,Id', '_id,surname,birth-date')).toEqual({
      left: { id: 'Id', surname: ['SURNAME'], birth_date: ['Birth Date'] },
      right: { id: undefined, surname: ['surname'], birth_date: ['birth-date'] },
    });
  });

  it('pairs a column named id with an id of another name', async () => {
    expect((await choose('key,surname,birth_date', USUAL, { map: ['key~id'] })).left.id).toBe('key');
  });

  it('never compares the id column', async () => {
    expect((await choose(USUAL, USUAL, { id: 'surname' })).left).toEqual({
      id: 'surname',
      birth_date: ['birth_date'],
    });
  });

  it('reads a mapped column in place of the one with the name of the attribute', async () => {
    expect((await choose(USUAL, `${USUAL},maiden`, { map: ['surname~maiden'] })).right.surname).toEqual([
      'maiden',
    ]);
  });

  it('uncrosses two columns whose headers are swapped in one file', async () => {
    expect(await choose(USUAL, USUAL, { map: ['surname~birth_date', 'birth_date~surname'] })).toEqual({
      left: { id: 'id', surname: ['surname'], birth_date: ['birth_date'] },
      right: { id: 'id', surname: ['birth_date'], birth_date: ['surname'] },
    });
  });

  it('does without an ignored attribute that one file lacks', async () => {
    expect((await choose(USUAL, 'id,surname', { ignore: ['birth_date'] })).left).toEqual({
      id: 'id',
      surname: ['surname'],
    });
  });

  it('keeps the other columns of an attribute when one is ignored', async () => {
    const choices = { map: ['surname~married', 'surname~maiden'], ignore: ['maiden'] };
    expect((await choose(USUAL, 'married,maiden,birth_date', choices)).right.surname).toEqual(['married']);
  });

  it.each([
    [
      'an --id that one file lacks',
      'surname,birth_date',
      { id: 'id' },
      /^right\.csv: --id names column "id"/,
    ],
    ['two columns that could be the id', 'ID,Id,surname,birth_date', {}, /^right\.csv: .*"ID" or "Id".*--id/],
    ['a --map to no column', USUAL, { map: ['surname~last'] }, /^right\.csv: .*column "last"/],
    ['a --map of no attribute', `${USUAL},note`, { map: ['note~note'] }, /neither column .* attribute/],
    ['an --ignore of no column', USUAL, { ignore: ['surnam'] }, /Did you mean "surname"/],
    [
      'a missing column',
      'id,surnme,birth_date',
      {},
      /^right\.csv: .*"surname".* Did you mean "surnme"\?.*--map/,
    ],
    ['a --type that the model contradicts', USUAL, { types: ['surname=code'] }, /of type text/],
    ['ignoring everything', USUAL, { ignore: ['surname', 'birth_date'] }, /Ignore fewer columns/],
  ])('refuses %s', async (_, right, choices, message) => {
    await expect(choose(`${USUAL},note`, right, choices)).rejects.toEqual(
      expect.objectContaining({ code: 'bad-input', message: expect.stringMatching(message) }),
    );
  });
});

describe('finding the columns of a model by their content', () => {
  const PEOPLE = people(100);
  const left = PEOPLE.map((p) => ({
    name: `${p.given} ${p.surname}`,
    DOB: p.born,
    town: p.city,
    ref: p.ssn,
  }));
  const right = PEOPLE.map((p) => ({
    first: p.given,
    surname: p.surname,
    day: p.day,
    month: p.month,
    year: p.year,
    area: p.city,
    ref: p.ssn,
  }));
  const person = {
    attributes: [
      { name: 'given_name', type: 'given-name' },
      { name: 'surname', type: 'surname' },
      { name: 'sound', type: 'text', from: 'surname' },
      { name: 'birth_date', type: 'date' },
      { name: 'email', type: 'email' },
    ],
    required: [],
    columns: {},
  };
  const FOUND = {
    given_name: 'given-name: given name in name ~ first',
    surname: 'surname: surname in name ~ surname',
    sound: 'text: surname in name ~ surname',
    birth_date: 'date: DOB ~ year + month + day',
  };

  it('uses the attributes that both files have, under any names', async () => {
    expect(summaryOf(await planOf(left, right, {}, person))).toEqual(FOUND);
  });

  it('splits and joins the columns that --map pairs', async () => {
    const map = ['name~first', 'name~surname', 'DOB~day', 'DOB~month', 'DOB~year'];

    expect(summaryOf(await planOf(left, right, { map }, person))).toEqual(FOUND);
  });

  it('gives a saved model its plan again without reading a row, with or without the same flags', async () => {
    const flags = {
      map: ['name~first', 'name~surname', 'town~area'],
      ignore: ['ref'],
      types: ['town=category'],
    };
    const { attributes } = await planOf(left, right, flags);
    const saved = {
      attributes: attributes.map(({ attribute }) => attribute),
      required: attributes.map(({ attribute }) => attribute.name),
      columns: Object.fromEntries(attributes.map(({ attribute, columns }) => [attribute.name, columns])),
    };
    const unread = (records) => ({ ...tableOf('file.csv', records), rows: undefined });
    const tables = { left: unread(left), right: unread(right) };

    expect((await planColumns(tables, choicesOf(flags), saved)).attributes).toEqual(attributes);
    expect((await planColumns(tables, choicesOf(), saved)).attributes).toEqual(attributes);
  });
});
