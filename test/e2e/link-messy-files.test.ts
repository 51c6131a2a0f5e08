import { expect, it } from 'vitest';
import { accuracyOf } from '../support/accuracy-sets.js';
import { workspace } from '../support/command.js';
import { CLEAN, MESSY_FILES } from '../support/messy-files.js';

async function linksOf(left: string, right: string, ...flags: string[]) {
  const files = {
    [`left-${left}`]: await MESSY_FILES[left](CLEAN.left),
    [`right-${right}`]: await MESSY_FILES[right](CLEAN.right),
  };
  return (await workspace(files).succeed(['link', ...Object.keys(files), ...flags])).stdout;
}

it('links messy files, with no model, in the same bytes as clean ones', async () => {
  const clean = await linksOf('clean.csv', 'clean.csv');
  expect(accuracyOf(clean, CLEAN.truth).f1).toBeGreaterThan(0.95);

  expect(await linksOf('titled.xlsx', 'utf-16.tsv.gz')).toBe(clean);
  expect(
    await linksOf('no-header.csv', 'data-frame.parquet', '--no-left-header', '--map', 'column_1~id'),
  ).toBe(clean);
});
