import { beforeAll, describe, expect, it } from 'vitest';
import { previewDataset } from '../../../agent/mapping/preview.js';
import { inspectSource, settleDataset } from '../../../agent/mapping/source.js';
import { datasetIn, mapAll, sharedDatabase } from './mapped.js';

const database = sharedDatabase();

beforeAll(() =>
  database.connection.query(`
    CREATE TABLE people (
      id integer PRIMARY KEY, "Full Name" text, surname text, gender smallint, born text, house integer, road text,
      home text, mobiles text[], email text, consent boolean, details jsonb, salary numeric);
    INSERT INTO people VALUES
      (1, 'Dr Ada King', 'Lovelace', 2, '10/12/1815', 12, 'High St', '020 7946 0001', '{07700900001,NULL,07700900002}',
       'ada@example.org', true,
       '{"nino": 1234567890123456789, "town": "London",
         "kin": [{"ref": "a", "name": "Byron"}, {"ref": "b#2", "name": "Anne", "minor": true}]}', 5),
      (2, 'HOPPER, Grace', NULL, 9, '09/02/1906', NULL, 'Navy Yard', 'n/a', '{07700900003}',
       'grace@temp.invalid', false, '{"town": ["New York", "Arlington"], "kin": []}', 6),
      (3, 'Not Known', 'Turing', 1, 'secret', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`),
);

const people = (settings: string, entities = '') =>
  datasetIn(
    `${entities}\ndataset: { entity: person, table: people, key: id, sameNames: false, ${settings} }`,
  );
const mapped = (settings: string, rowFilter?: string) =>
  mapAll(database.connection, people(settings), rowFilter);

describe('an attribute', () => {
  it.each([
    [
      'a path into JSON, lists included',
      'city: details.town',
      ['London'],
      ['New York', 'Arlington'],
      undefined,
    ],
    [
      'a JSON number of 19 digits',
      'national_id: details.nino',
      ['1234567890123456789'],
      undefined,
      undefined,
    ],
    [
      'several columns',
      'phone: [home, mobiles]',
      ['020 7946 0001', '07700900001', '07700900002'],
      ['n/a', '07700900003'],
      undefined,
    ],
    [
      'a constant before all else',
      `city: { constant: X, expression: "'Y'", column: road }`,
      ['X'],
      ['X'],
      ['X'],
    ],
    [
      'an expression before a column',
      `street: { expression: "house & ' ' & road", column: email }`,
      ['12 High St'],
      ['Navy Yard'],
      undefined,
    ],
    [
      'an expression with a pattern',
      `street: { expression: "$replace(road, /(\\\\w+) (ST)/i, '$1 Street')" }`,
      ['High Street'],
      ['Navy Yard'],
      undefined,
    ],
    [
      'an expression over a JSON list',
      'surname: { expression: "details.kin[minor and $$.consent].name" }',
      ['Anne'],
      undefined,
      undefined,
    ],
    ['part of a full name', 'given_name: { column: Full Name, take: given }', ['Ada'], ['Grace'], undefined],
    [
      'the first rule that gives a value',
      'surname: { rules: [{ column: surname }, { column: Full Name, take: surname }] }',
      ['Lovelace'],
      ['HOPPER'],
      ['Turing'],
    ],
    [
      'a rule that appends',
      'surname: { rules: [{}, { column: Full Name, take: surname, append: true }] }',
      ['Lovelace', 'King'],
      ['HOPPER'],
      ['Turing'],
    ],
    [
      'a later rule, after a placeholder',
      'phone: { rules: [{ column: home }, { column: mobiles }] }',
      ['020 7946 0001'],
      ['n/a', '07700900003'],
      undefined,
    ],
    [
      'a rule whose condition holds',
      'email: { when: "equals(consent, true)" }',
      ['ada@example.org'],
      undefined,
      undefined,
    ],
    [
      'a rule under both conditions',
      'email: { when: "equals(consent, true)", rules: [{ when: "exists(road)" }] }',
      ['ada@example.org'],
      undefined,
      undefined,
    ],
    ['a lookup', 'sex: { column: gender, lookup: { 1: m, 2: f } }', ['f'], ['9'], ['m']],
    [
      'a lookup that drops the rest',
      'sex: { column: gender, lookup: { 1: m, 2: f }, otherwise: null }',
      ['f'],
      undefined,
      ['m'],
    ],
    [
      'what a filter does not drop',
      `email: { drop: "contains(value, '*.invalid')" }`,
      ['ada@example.org'],
      undefined,
      undefined,
    ],
    [
      'the pieces of a text',
      'city: { column: road, split: " " }',
      ['High', 'St'],
      ['Navy', 'Yard'],
      undefined,
    ],
    [
      'cleansing steps, each under its filter',
      `street: { column: road, cleanse: [{ replace: '(\\w+) St$', with: $1 Street }, { when: "startsWith(value, 'navy') and equals(gender, 9)", case: upper }] }`,
      ['High Street'],
      ['NAVY YARD'],
      undefined,
    ],
  ])('is filled from %s', async (_, mapping, ...expected) => {
    const { records, faults } = await mapped(`attributes: { ${mapping} }`);
    expect(faults).toEqual({});
    expect([1, 2, 3].map((id) => Object.values(records[id])[0])).toEqual(expected);
  });

  it('maps from a same-named column unless refused, and is left out if there is none', async () => {
    const dataset = datasetIn(
      'dataset: { entity: person, table: people, key: id, attributes: { email: false } }',
    );
    const { source, records } = await mapAll(database.connection, dataset);
    expect(records[1]).toEqual({ surname: ['Lovelace'] });
    expect(source.cells).toBe('"surname"::text');
    const { attributes } = await settleDataset(database.connection, dataset);
    expect(attributes.map(({ name }) => name)).toEqual(['surname']);
  });

  it('with "from" reads what was mapped to the other', async () => {
    const dataset = people(
      'attributes: { surname: { column: Full Name, take: surname } }',
      'entities: { person: { extends: person, attributes: { sound: { type: text, from: surname, prepare: [soundex] } } } }',
    );
    expect((await mapAll(database.connection, dataset)).records[1]).toEqual({
      surname: ['King'],
      sound: ['King'],
    });
  });
});

describe('a row', () => {
  it('is a fault, told without its value, if an expression fails on it or a value is not allowed', async () => {
    const failing = await mapped(
      `attributes: { surname: { expression: "id = 3 ? $number(born) : surname" } }`,
    );
    expect(Object.keys(failing.records)).toEqual(['1', '2']);
    expect(failing.faults).toEqual({
      3: expect.stringMatching(
        /^the expression of attribute "surname" failed with JSONata error D3030 at character \d+$/,
      ),
    });

    const strict = people(
      'attributes: { sex: { column: gender, lookup: { 1: M, 2: F } } }',
      'entities: { person: { attributes: { sex: { type: category, allowed: [m, f] } } } }',
    );
    expect((await mapAll(database.connection, strict)).faults).toEqual({
      2: 'attribute "sex" got a value that its entity type does not allow',
    });
  });

  it('is a fault if a simple attribute gets several values or an object', async () => {
    expect((await mapped('attributes: { national_id: details.town }')).faults).toEqual({
      2: 'attribute "national_id" got several values, and is not repeated',
    });
    expect((await mapped('attributes: { city: details.kin }')).faults).toEqual({
      1: 'attribute "city" got an object in place of a value',
    });
  });

  it('is a fault if its expression never ends, and the others are mapped', async () => {
    const { records, faults } = await mapped(
      'attributes: { surname: { expression: "($f := function($n) { $f($n) }; id = 2 ? $f(1) : surname)" } }',
    );
    expect(Object.keys(records)).toEqual(['1', '3']);
    expect(faults[2]).toMatch(/ran for more than 1000 ms/);
  });

  it('is not held up by a pattern that would backtrack for ever', async () => {
    const expression = `$contains($pad('', 60, 'a') & '!', /^(a+)+$/) ? 'yes' : 'no'`;
    expect((await mapped(`attributes: { city: { expression: "${expression}" } }`)).records[1].city).toEqual([
      'no',
    ]);
  });

  it.each([
    ["equals(details.town, 'arlington')", ['2']],
    ['gte(mobiles.count, 2)', ['1']],
    [`startsWith("Full Name", 'dr')`, ['1']],
    ["lt(birth_date, '1906-03-01') and gt(birth_date, '1900-01-01')", ['2']],
    ["not(gte(birth_date, '1900-01-01'))", ['1']],
    ['exists(phone)', ['1']],
    ["equals(surname, 'King')", []],
  ])('is seen under the filter %s only if it holds', async (filter, ids) => {
    const attributes = '{ birth_date: born, phone: home, surname: { column: Full Name, take: surname } }';
    const { records, faults } = await mapped(`dateOrder: dmy, attributes: ${attributes}`, filter);
    expect([Object.keys(records), faults]).toEqual([ids, {}]);
  });

  it('leaves no fault if a filter hides it, or cannot be evaluated on it', async () => {
    const attributes = 'attributes: { city: { expression: "$number(born)" } }';
    expect(Object.keys((await mapped(`rows: "equals(id, 2)", ${attributes}`)).faults)).toEqual(['2']);
    expect(await mapped(attributes, "not(equals(city, 'x'))")).toMatchObject({ records: {}, faults: {} });
  });

  it('has only the columns selected that something reads', async () => {
    const { source } = await mapped(
      'attributes: { city: { expression: "details.kin[salary].name" } }',
      'exists(consent)',
    );
    expect(source.cells).toBe('"details"::text, "consent"::text');
  });

  it('yields an entity for each element, filtered one by one', async () => {
    const each = 'each: details.kin, attributes: { given_name: item.name, surname: true }';
    expect((await mapped(each)).records).toEqual({
      '1#1': { given_name: ['Byron'], surname: ['Lovelace'] },
      '1#2': { given_name: ['Anne'], surname: ['Lovelace'] },
    });
    expect(Object.keys((await mapped(`${each}, partKey: item.ref`, 'exists(item.minor)')).records)).toEqual([
      '1#b%232',
    ]);
    expect((await mapped(`${each}, partKey: surname`)).faults[1]).toMatch(/same "partKey"/);
    expect((await mapped(`${each}, partKey: item.minor`)).faults[1]).toMatch(/element 1 .* exactly one/);
  });

  it('yields an entity for each part, which inherits what it does not map', async () => {
    const { records } = await mapped(`rows: "lt(id, 3)", attributes: { surname: true, email: true }, parts: {
      self: { when: "exists(surname)", attributes: {} },
      kin: { each: details.kin, as: kin, partKey: kin.ref, when: "missing(kin.minor)", attributes: { given_name: kin.name, email: false } } }`);
    expect(records).toEqual({
      '1#self': { surname: ['Lovelace'], email: ['ada@example.org'] },
      '1#kin.a': { given_name: ['Byron'], surname: ['Lovelace'] },
    });
  });
});

describe('the check against the table', () => {
  it('lists every problem, each with its place', async () => {
    const dataset = people(`rows: "exists(consnt)", each: road, attributes: {
      surname: surnme, city: road.name, street: { expression: "huose & road" }, national_id: mobiles,
      phone: { column: home, when: "exists(postcode)" }, postcode: { column: home, when: "exists(phone)" } }`);
    const error = await inspectSource(database.connection, dataset, "equals(sex, 'f')").catch(
      (thrown) => thrown,
    );
    expect(error.code).toBe('bad-input');
    expect(error.message.split('\n  ').slice(1)).toEqual([
      expect.stringMatching(
        /^\S+: attribute "surname" reads column "surnme", which public.people lacks. Did you mean "surname"\?$/,
      ),
      expect.stringMatching(/"street" reads column "huose".*Did you mean "house"/),
      expect.stringMatching(/"city" reads "road.name", but column "road" is text/),
      expect.stringMatching(/"phone" has a filter on attribute "postcode", and so depends on itself/),
      expect.stringMatching(/"national_id" is not repeated, and column "mobiles" is an array/),
      expect.stringMatching(/"each" reads column "road", which holds no list/),
      expect.stringMatching(/"rows" reads column "consnt"/),
      expect.stringMatching(/policy's row filter .* reads column "sex"/),
    ]);
  });

  it('tells the kind of table, and trusts the key of a view only', async () => {
    const { connection } = database;
    await connection.query(`
      CREATE VIEW seen AS SELECT * FROM people;
      CREATE TABLE split (id integer, region text, surname text, PRIMARY KEY (region, id)) PARTITION BY LIST (region)`);
    const inspect = (table, key) =>
      inspectSource(connection, datasetIn(`dataset: { entity: person, table: ${table}, key: ${key} }`));
    expect((await inspect('seen', 'email')).kind).toBe('view');
    expect(await inspect('split', '[id, region]')).toMatchObject({
      kind: 'partitioned',
      keyColumns: [
        { name: '"id"', type: 'integer' },
        { name: '"region"', type: 'text' },
      ],
    });
    await expect(inspect('split', 'id')).rejects.toThrow('"id" may repeat or be null. Use "region", "id".');
    await expect(inspect('a.b.c.d', 'id')).rejects.toThrow("not a table's name");
  });
});

describe('inSameAttributeValue', () => {
  it('is refused on mapped attributes, whose values are no longer paired', async () => {
    const entities =
      'entities: { homed: { attributes: { lodging: { repeated: true, attributes: { a: { type: text }, b: { type: text } } } } } }';
    const dataset = datasetIn(
      `${entities}\ndataset: { entity: homed, table: people, key: id, attributes: { lodging.a: surname, lodging.b: surname } }`,
    );
    const filter = "inSameAttributeValue(equals(lodging.a, 'x') and equals(lodging.b, 'y'))";

    await expect(mapAll(database.connection, dataset, filter)).rejects.toThrow(
      /needs a JSON column, and "lodging"/,
    );
  });
});

describe('a preview', () => {
  const dataset = () =>
    people('rows: "lt(id, 3)", attributes: { surname: true, birth_date: { column: born, dateOrder: dmy } }');

  it('shows the cells, the values as written and as compared, and what hides a row', async () => {
    const rows = await previewDataset(database.connection, dataset(), {
      rows: 3,
      rowFilter: 'exists(surname)',
    });
    expect(rows.map(({ hidden }) => hidden)).toEqual([[], ['partner'], ['dataset']]);
    expect(rows[0].columns).toContainEqual({ name: 'born', cell: '10/12/1815' });
    expect(rows[0].records).toMatchObject([
      {
        label: 'Lovelace, born 10/12/1815',
        attributes: [
          { values: [{ written: 'Lovelace', reading: { value: 'lovelace' } }] },
          { values: [{ written: '10/12/1815', reading: { value: '1815-12-10' } }] },
        ],
      },
    ]);
  });

  it('finds a row by its key, and says when there is none', async () => {
    const preview = (id) => previewDataset(database.connection, dataset(), { rows: 5, id });
    expect(await preview('2')).toMatchObject([{ key: '2' }]);
    await expect(preview("2'; --")).rejects.toThrow(/no row of public.people has the key/);
  });
});
