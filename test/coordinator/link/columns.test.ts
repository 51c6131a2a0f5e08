import { describe, expect, it } from 'vitest';
import { chooseColumns } from '../../../coordinator/link/columns.js';
import { parseModel } from '../../../coordinator/model/parse-model.js';
import { MODEL } from '../../e2e/worked-model.js';

const model = parseModel('model.yaml', MODEL);
const USUAL = 'id,surname,birth_date';

/** For each file, the headers that were chosen: `{ id, surname: [...], birth_date: [...] }`. */
function choose(left: string, right: string, { id = undefined, map = [], ignore = [] } = {}) {
  const tableOf = (path, header) => ({ path, columns: header.split(','), notices: [], rows: undefined });
  const pairs = map.map((pair) => ({ left: pair.split('~')[0], right: pair.split('~')[1] }));
  const tables = { left: tableOf('left.csv', left), right: tableOf('right.csv', right) };
  const chosen = chooseColumns(model, tables, { id, map: pairs, ignore });

  const headersOf = ({ table, id: idColumn, attributes }) => ({
    id: table.columns[idColumn],
    ...Object.fromEntries(
      attributes.map(({ attribute, columns }) => [attribute.name, columns.map((at) => table.columns[at])]),
    ),
  });
  return { left: headersOf(chosen.left), right: headersOf(chosen.right) };
}

describe('chooseColumns', () => {
  it('finds columns in any order, case and word break, and does not take _id for the id', () => {
    expect(choose('Birth Date,note,SURNAME,Id', '_id,surname,birth-date')).toEqual({
      left: { id: 'Id', surname: ['SURNAME'], birth_date: ['Birth Date'] },
      right: { id: undefined, surname: ['surname'], birth_date: ['birth-date'] },
    });
  });

  it('pairs a column named id with an id of another name', () => {
    expect(choose('key,surname,birth_date', USUAL, { map: ['key~id'] }).left.id).toBe('key');
  });

  it('never compares the id column', () => {
    expect(choose(USUAL, USUAL, { id: 'surname' }).left).toEqual({
      id: 'surname',
      birth_date: ['birth_date'],
    });
  });

  it('reads a mapped column in place of the one with the name of the attribute', () => {
    expect(choose(USUAL, `${USUAL},maiden`, { map: ['surname~maiden'] }).right.surname).toEqual(['maiden']);
  });

  it('uncrosses two columns whose headers are swapped in one file', () => {
    expect(choose(USUAL, USUAL, { map: ['surname~birth_date', 'birth_date~surname'] })).toEqual({
      left: { id: 'id', surname: ['surname'], birth_date: ['birth_date'] },
      right: { id: 'id', surname: ['birth_date'], birth_date: ['surname'] },
    });
  });

  it('does without an ignored attribute that one file lacks', () => {
    expect(choose(USUAL, 'id,surname', { ignore: ['birth_date'] }).left).toEqual({
      id: 'id',
      surname: ['surname'],
    });
  });

  it('keeps the other columns of an attribute when one is ignored', () => {
    const choices = { map: ['surname~married', 'surname~maiden'], ignore: ['maiden'] };
    expect(choose(USUAL, 'married,maiden,birth_date', choices).right.surname).toEqual(['married']);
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
    ['ignoring everything', USUAL, { ignore: ['surname', 'birth_date'] }, /Ignore fewer columns/],
  ])('refuses %s', (_, right, choices, message) => {
    expect(() => choose(`${USUAL},note`, right, choices)).toThrow(
      expect.objectContaining({ code: 'bad-input', message: expect.stringMatching(message) }),
    );
  });
});
