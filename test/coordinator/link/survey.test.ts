import { describe, expect, it } from 'vitest';
import { surveyFile } from '../../../coordinator/link/survey.js';
import { openTable } from '../../../core/tables/open-table.js';
import { badInputLike, fileOf } from '../../core/tables/sample-files.js';

const ATTRIBUTES = [
  { attribute: { name: 'surname', type: 'text' }, columns: [1] },
  { attribute: { name: 'birth_date', type: 'date' }, columns: [2] },
];

async function survey(rows: string[], dateOrder?) {
  const table = await openTable(fileOf(`id,surname,born,note\n${rows.join('\n')}\n`));
  return surveyFile({ table, id: 0, attributes: ATTRIBUTES }, dateOrder);
}

function born(...dates: string[]) {
  return dates.map((date, index) => `${index},Lee,${date},`);
}

describe('surveyFile', () => {
  it('takes the date order from the column where it shows, and otherwise from the user', async () => {
    const orderOf = async (rows) => (await survey(rows, 'dmy')).dateOrders.get('birth_date');

    expect(await orderOf(born('01/02/1980', '12/25/1980'))).toBe('mdy');
    expect(await orderOf(born('01/02/1980'))).toBe('dmy');
  });

  it.each([
    ['that could be in either order', ['1980-01-01', '01/02/1980'], /:3: .*"born".*--date-order/],
    ['in both orders', ['25/12/1980', '12/25/1980'], /:2: .* day first, but that on line 3/],
    ['of which none can be read', ['red', 'green', 'blue'], /:2: .*"born" is not a calendar date.*--ignore/],
  ])('refuses dates %s', async (_, dates, message) => {
    await expect(survey(born(...dates))).rejects.toMatchObject(badInputLike(message));
  });

  it('warns once of impossible dates, and not of missing ones', async () => {
    const { warnings } = await survey(born('1980-02-29', '', 'NULL', '1981-02-29', '1980-02-31'));

    expect(warnings).toEqual([expect.stringMatching(/:5: .*"born" is not a calendar date.* 1 more/)]);
  });

  it('warns of a compared column that is empty in every row', async () => {
    expect((await survey(born('', ''))).warnings).toEqual([
      expect.stringContaining('"born" is empty in every row'),
    ]);
    expect((await survey([])).warnings).toEqual([]);
  });

  it('warns of text that is too long to compare', async () => {
    const { warnings } = await survey(['1,Lee,1980-02-01,', `2,${'x'.repeat(10_000)},,`]);

    expect(warnings).toEqual([expect.stringMatching(/:3: .*"surname" is longer than/)]);
  });

  it('has a digest that changes with ids and compared cells, and with nothing else', async () => {
    const digestOf = async (row) => (await survey([row])).digest;
    const digest = await digestOf('1,Lee,1980-02-01,x');

    expect(await digestOf('1,"Lee",1980-02-01,another note')).toBe(digest);
    for (const row of [
      '01,Lee,1980-02-01,x',
      '1,Lea,1980-02-01,x',
      '1,Lee,1980-02-02,x',
      '1L,ee,1980-02-01,x',
    ]) {
      expect(await digestOf(row)).not.toBe(digest);
    }
  });
});
