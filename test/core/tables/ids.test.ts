import { describe, expect, it } from 'vitest';
import { checkIds, idReader } from '../../../core/tables/ids.js';
import { openTable } from '../../../core/tables/open-table.js';
import { badInputLike, fileOf } from './sample-files.js';

function tableWithIds(ids: string[]) {
  return openTable(fileOf(`name,id\n${ids.map((id) => `Ann,${id}\n`).join('')}`));
}

describe('idReader', () => {
  it('gives the cell as written, or else the row number from 1', () => {
    const row = { line: 7, cells: ['Ann', '007'] };
    expect(idReader(1)(row, 0)).toBe('007');
    expect(idReader(undefined)(row, 0)).toBe('1');
  });
});

describe('checkIds', () => {
  it('treats ids as text, and shows each row to the caller once', async () => {
    const ids = ['1', '01', '1.0', 'a', 'A', '9223372036854775806', '9223372036854775807'];
    const seen: string[] = [];

    expect(await checkIds(await tableWithIds(ids), 1, (row) => seen.push(row.cells[1]))).toBe(7);
    expect(seen).toEqual(ids);
  });

  it('only counts when there is no id column', async () => {
    expect(await checkIds(await tableWithIds(['1', '1', '']), undefined)).toBe(3);
  });

  it.each([
    ['an empty id', ['1', ''], /:3: the id in column "id" is empty/],
    ['an id of spaces', ['" "'], /:2: .* is empty/],
    ['an id with a NUL', ['1', '2\0'], /:3: .* NUL/],
    ['an id with too many bytes to index', ['1', '語'.repeat(1000)], /:3: .* 3000 bytes long/],
    ['a duplicate', ['7', '8', '7'], /duplicate id "7" in column "id", on lines 2 and 4/],
  ])('refuses %s', async (_, ids, message) => {
    await expect(checkIds(await tableWithIds(ids), 1)).rejects.toMatchObject(badInputLike(message));
  });

  it('finds one duplicate among many ids', async () => {
    const ids = Array.from({ length: 50_000 }, (_, index) => `p${index}`);
    const checked = checkIds(await tableWithIds([...ids, 'p0']), 1);
    await expect(checked).rejects.toMatchObject(badInputLike(/"p0" .* lines 2 and 50002/));
  });

  it('refuses a file that was appended to itself', async () => {
    const ids = Array.from({ length: 30_000 }, (_, index) => `p${index}`);
    const checked = checkIds(await tableWithIds([...ids, ...ids]), 1);
    await expect(checked).rejects.toMatchObject(badInputLike(/duplicate id/));
  });
});
