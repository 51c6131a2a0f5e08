import { describe, expect, it } from 'vitest';
import { toCsv, toXlsx } from '../../support/table-files.js';
import { badInputLike, read } from './sample-files.js';

const WRITERS = [
  ['CSV', toCsv],
  ['xlsx', (grid) => toXlsx({ Records: grid })],
];

function gridOf(text: string) {
  return text.split('/').map((row) => row.split(','));
}

describe.each(WRITERS)('the first row of %s', (_, write) => {
  it.each([
    ['numbers', '1,Ann/2,Bob'],
    ['dates', 'Ann,1980-02-01/Bob,1975-11-30'],
    ['emails', 'Ann,ann@example.org/Bob,bob@example.org'],
    ['codes', 'rec-1-a,Ann/rec-20-a,Bob'],
    ['years', 'Alien,1979/Heat,1995'],
    ['a value that recurs', 'Ann,Rome/Bob,Rome/Cy,Oslo/Di,Rome'],
  ])('is refused as a header when it has %s like the rows below', async (_, text) => {
    await expect(read(await write(gridOf(text)))).rejects.toMatchObject(badInputLike(/:1: .*--no-header/));
  });

  it.each([
    'name,2019,2020/Ann,1950,2001/Bob,1875,1990',
    'id,2019/1,5/2,7',
    'address1,address2/flat 1,2 Elm St',
  ])('is the header of %s', async (text) => {
    const grid = gridOf(text);
    expect(await read(await write(grid))).toMatchObject({ columns: grid[0], notices: [] });
  });

  it('is a record when there is said to be no header, however sparse it is', async () => {
    const grid = gridOf('Ann,,/Bob,Ray,Rome/Cy,Lee,Oslo');
    expect(await read(await write(grid), { header: false })).toEqual({
      columns: ['column_1', 'column_2', 'column_3'],
      cells: grid,
      lines: [1, 2, 3],
      notices: [],
    });
  });

  it('is the header when the user insists', async () => {
    expect((await read(await write(gridOf('1,2/3,4')), { header: true })).columns).toEqual(['1', '2']);
  });
});

describe.each(WRITERS)('the last row of %s', (_, write) => {
  const readWithLast = async (row: string) =>
    read(await write(gridOf(`id,name,sales/1,Esso,5/2,Shell,7/${row}`)));

  it.each(['Total,,12', ',Grand total:,12'])('is skipped with a notice when it is %s', async (row) => {
    expect(await readWithLast(row)).toMatchObject({
      lines: [2, 3],
      notices: [expect.stringMatching(/:4: .*skipped/)],
    });
  });

  it.each(['3,Total,9', 'Exported by Ann,,'])('is kept when it is %s', async (row) => {
    expect((await readWithLast(row)).lines).toEqual([2, 3, 4]);
  });

  it('gets a notice when it is a lone remark', async () => {
    expect((await readWithLast('Exported by Ann,,')).notices).toEqual([
      expect.stringMatching(/:4: .*may be a footer/),
    ]);
  });
});

it('finds the line of the totals at the end of a long file', async () => {
  const table = await read(`id,sales\r\n${'1,2\r\n'.repeat(20_000)}Total,40000\r\n\r\n`);
  expect(table.lines.at(-1)).toBe(20_001);
  expect(table.notices).toEqual([expect.stringContaining(':20002: ')]);
});

it('points out a row of units below the header', async () => {
  expect((await read('name,pay,height\n,$,cm\nAnn,5,170\n')).notices).toEqual([
    expect.stringMatching(/:2: .*units/),
  ]);
});
