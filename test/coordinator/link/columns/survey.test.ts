import { describe, expect, it } from 'vitest';
import { surveyFile } from '../../../../coordinator/link/columns/survey.js';
import { normalise } from '../../../../core/values/normalise.js';
import { tableOf } from './sample-tables.js';

/** Surveys rows for one attribute, which reads column `value` unless it is given other sources. */
function survey(type, rows, options = {}, sources: unknown[] = ['value']) {
  const records = rows.map((row) => (typeof row === 'string' ? { value: row } : row));
  const table = tableOf('people.csv', records, Object.keys(records[0] ?? { value: '' }));
  const id = table.columns.includes('id') ? table.columns.indexOf('id') : undefined;
  const attributes = [{ attribute: { name: 'thing', type }, columns: { left: sources, right: [] } }];
  return surveyFile(table, { ids: { left: id }, attributes, unused: [] }, 'left', options);
}

async function recordsOf(file) {
  const records = [];
  for await (const chunk of file.records()) {
    records.push(...chunk);
  }
  return records;
}

async function read(type, rows, options?, sources?) {
  const records = await recordsOf(await survey(type, rows, options, sources));
  return records.map(({ values }) => values[0].join('|'));
}

describe('dates', () => {
  it('takes the order from the column where it shows, and otherwise from the user', async () => {
    expect(await read('date', ['01/02/1980', '12/25/1980'], { dateOrder: 'dmy' })).toEqual([
      '1980-01-02',
      '1980-12-25',
    ]);
    expect(await read('date', ['01/02/1980'], { dateOrder: 'dmy' })).toEqual(['1980-02-01']);
  });

  it('decides the order for each column of an attribute', async () => {
    const rows = [
      { a: '25/12/1980', b: '12/26/1980' },
      { a: '01/02/1980', b: '01/02/1980' },
    ];

    expect(await read('date', rows, {}, ['a', 'b'])).toEqual([
      '1980-12-25|1980-12-26',
      '1980-02-01|1980-01-02',
    ]);
    expect((await survey('date', rows, {}, ['a', 'b'])).warnings).toEqual([]);
  });

  it.each([
    ['that could be in either order', ['1980-01-01', '01/02/1980'], /:3: .*"value".*--date-order/],
    ['that could be in either order, with short years', ['01/02/80'], /:2: .*--date-order/],
    ['in both orders', ['25/12/1980', '12/25/1980'], /:2: .* day first, but that on line 3/],
    ['of which none can be read', ['red', 'green', 'blue'], /:2: .*"value" is not a calendar date.*--ignore/],
  ])('refuses dates %s', async (_, dates, message) => {
    await expect(survey('date', dates)).rejects.toMatchObject({
      code: 'bad-input',
      message: expect.stringMatching(message),
    });
  });

  it('warns once of impossible dates, and not of missing ones', async () => {
    const { warnings } = await survey('date', ['1980-02-29', '', 'NULL', '1981-02-29', '1980-02-31']);

    expect(warnings).toEqual([expect.stringMatching(/:5: .*"value" is not a calendar date.* 1 more/)]);
  });

  it('tells serial numbers from years and from YYYYMMDD by the rest of the column', async () => {
    expect(await read('date', ['29252', '36526.75', '1980', '1'])).toEqual([
      '1980-02-01',
      '2000-01-01',
      '1905-06-02',
      '1900-01-01',
    ]);
    expect(await read('date', ['1980', '1999.0', '19800201'])).toEqual(['1980', '1999', '1980-02-01']);
  });

  it('reads a two-digit year as the latest that is not after --latest-year', async () => {
    const dates = ['6-May-14', '25/02/80', 'Feb 3, 15', '1-Jan-00'];

    expect(await read('date', dates, { latestYear: 2014 })).toEqual([
      '2014-05-06',
      '1980-02-25',
      '1915-02-03',
      '1900-01-01',
    ]);
    expect((await survey('date', dates)).warnings).toEqual([expect.stringMatching(/:2: .*--latest-year/)]);
  });

  it('joins three columns, as far as they are filled', async () => {
    const rows = ['1980.0 3.0 7.0', '1980 März 7', '80 3 7', '1980 Mar ', '1980  7', ' 3 7'].map((row) => {
      const [y, m, d] = row.split(' ');
      return { y, m, d };
    });

    expect(await read('date', rows, { latestYear: 2020 }, [{ join: ['y', 'm', 'd'] }])).toEqual([
      '1980-03-07',
      '1980-03-07',
      '1980-03-07',
      '1980-03',
      '1980',
      '',
    ]);
  });
});

describe('numbers', () => {
  it.each([
    [['1,234', '2,5', '1.234,50', '1 234,5'], {}, ['1.234', '2.5', '1234.50', '1234.5']],
    [['1,234', '2.5', '1,234,567'], {}, ['1234', '2.5', '1234567']],
    [['1.234', '0,125'], {}, ['1234', '0.125']],
    [['1.234'], {}, ['1.234']],
    [['1,234'], { decimal: 'comma' }, ['1.234']],
    [['1,234'], { decimal: 'point' }, ['1234']],
  ])('reads %j with %j as %j', async (written, options, expected) => {
    expect(await read('number', written, options)).toEqual(expected);
  });

  it('refuses a comma that could be either mark, unless another column settles it', async () => {
    await expect(survey('number', ['7', '1,234'])).rejects.toThrow(/:3: .*"value".*--decimal/);
    expect(await read('number', [{ a: '1,234', b: '2,5' }], {}, ['a', 'b'])).toEqual(['1.234|2.5']);
  });

  it('reads decimal commas in coordinates', async () => {
    const attribute = { name: 'place', type: 'coordinates' };
    const values = [
      ...(await read('coordinates', ['52,520; -13,405', '52,520 -13,405'])),
      ...(await read('coordinates', [{ a: '52,520', b: '-13,405' }], {}, [{ join: ['a', 'b'] }])),
    ];
    const clean = normalise(attribute, '52.52,-13.405');

    expect(clean.kind).toBe('value');
    expect(values.map((value) => normalise(attribute, value))).toEqual([clean, clean, clean]);
  });

  it('warns of values that are not numbers', async () => {
    expect((await survey('number', ['3', 'many', 'few'])).warnings).toEqual([
      expect.stringMatching(/:3: .* 1 more/),
    ]);
  });
});

describe('records', () => {
  it('decodes entities in values and not in ids', async () => {
    const file = await survey('text', [
      { id: 'a&amp;b', value: ' M&uuml;ller ' },
      { id: 'c', value: ' ' },
    ]);

    expect(await recordsOf(file)).toEqual([
      { id: 'a&amp;b', line: 2, values: [['Müller']] },
      { id: 'c', line: 3, values: [[]] },
    ]);
  });

  it('takes the parts of a full name, and none of a placeholder', async () => {
    expect(await read('surname', ['Lee, Ann', 'Ann Lee', 'N/A'], {}, [{ surnameOf: 'value' }])).toEqual([
      'Lee',
      'Lee',
      '',
    ]);
  });

  it('keeps sixteen values of a longer list, and says so', async () => {
    const file = await survey('text', ['a', [...'abcdefghijklmnopq'].join('\x1e')]);

    expect((await recordsOf(file))[1].values[0].join('')).toBe('abcdefghijklmnop');
    expect(file.warnings).toEqual([expect.stringMatching(/:3: .*more than 16/)]);
  });

  it('warns of a compared column that is empty in every row', async () => {
    expect((await survey('date', ['', ''])).warnings).toEqual([
      expect.stringContaining('"value" is empty in every row'),
    ]);
    expect((await survey('date', [])).warnings).toEqual([]);
  });

  it('warns of text that is too long to compare', async () => {
    const { warnings } = await survey('text', ['Lee', 'x'.repeat(10_000)]);

    expect(warnings).toEqual([expect.stringMatching(/:3: .*"value" is longer than/)]);
  });

  it('has a digest that changes with ids, values and their reading, and not with other columns', async () => {
    const digestOf = async (id, value, note, dateOrder = 'dmy') =>
      (await survey('date', [{ id, value, note }], { dateOrder })).digest;
    const digest = await digestOf('1', '01/02/1980', 'x');

    expect(await digestOf('1', '01/02/1980', 'another note')).toBe(digest);
    expect(await digestOf('01', '01/02/1980', 'x')).not.toBe(digest);
    expect(await digestOf('1', '01/02/1981', 'x')).not.toBe(digest);
    expect(await digestOf('10', '1/02/1980', 'x')).not.toBe(digest);
    expect(await digestOf('1', '01/02/1980', 'x', 'mdy')).not.toBe(digest);
  });

  it('fails if the file changes after the survey', async () => {
    let table = tableOf('people.csv', [{ value: 'Lee' }]);
    const attributes = [{ attribute: { name: 'thing', type: 'text' }, columns: { left: ['value'] } }];
    const file = await surveyFile(
      { ...table, rows: () => table.rows() },
      { ids: {}, attributes },
      'left',
      {},
    );
    table = tableOf('people.csv', [{ value: 'Lea' }]);

    await expect(recordsOf(file)).rejects.toThrow(/changed while it was being read/);
  });
});
