// `make accuracy`. See docs/accuracy.md for the method.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatTable } from '../../cli/print/table.js';
import { measureBytes } from './accuracy-bytes.js';
import { measureCompanies } from './accuracy-companies.js';
import { measureFederated } from './accuracy-federated.js';
import { measureGuides, measureSmallSets, measureSplits } from './accuracy-labelled.js';
import { measureUnlabelled } from './accuracy-unlabelled.js';

const { values: flags } = parseArgs({ options: { sets: { type: 'string' }, out: { type: 'string' } } });
const wanted = new RegExp(flags.sets!, 'i');

const asTable = (rows: string[][]) =>
  rows.length > 1 ? formatTable(rows, 'l'.padEnd(12, 'r')).join('\n') : '';
const asJson = (figures: unknown) =>
  JSON.stringify(figures, (_, part) => (typeof part === 'number' ? Number(part.toFixed(4)) : part), 2);

/** SETS is matched against a part's name, or in the first two parts, against that and a set's name. */
const PARTS: Record<
  string,
  (folder: string, isWanted: (set?: string) => boolean) => Promise<string | false>
> = {
  splits: async (folder, isWanted) => asTable(await measureSplits(folder, isWanted)),
  unlabelled: async (folder, isWanted) => asTable(await measureUnlabelled(folder, isWanted)),
  guides: async (folder, isWanted) => isWanted() && asTable(await measureGuides(folder)),
  small: async (folder, isWanted) => isWanted() && asTable(await measureSmallSets(folder)),
  bytes: async (folder, isWanted) => isWanted() && asTable(await measureBytes(folder)),
  across: async (folder, isWanted) => isWanted() && asJson(await measureFederated(folder)),
  companies: async (folder, isWanted) => isWanted() && asJson(await measureCompanies(folder)),
};

for (const [part, measure] of Object.entries(PARTS)) {
  const folder = join(flags.out!, part);
  mkdirSync(folder, { recursive: true });
  const figures = await measure(folder, (set = '') => wanted.test(`${part} ${set}`.trim()));
  if (figures) {
    writeFileSync(join(flags.out!, `${part}.txt`), `${figures}\n`);
    console.log(`\n${part}\n\n${figures}`);
  }
}
