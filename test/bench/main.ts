// `make bench`. See docs/performance.md for the method.
import { mkdir, writeFile } from 'node:fs/promises';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatTable } from '../../cli/print/table.js';
import { Population } from '../../core/synthetic/population.js';
import { hasPublicData } from '../support/public-data.js';
import { chartOf } from './chart.js';
import { measureSize, type SizeResult } from './measure-size.js';
import { POSTGRES_SETTINGS, readFrequencies, SEED } from './site.js';
import { targetsOf } from './targets.js';

const { values: flags } = parseArgs({ options: { rows: { type: 'string' }, out: { type: 'string' } } });
const folder = flags.out!;
await mkdir(folder, { recursive: true });

const frequencies = await readFrequencies();
const conditions = {
  seed: SEED,
  frequencies: hasPublicData ? 'US census' : 'Zipf',
  machine: {
    cores: cpus().length,
    processor: cpus()[0]?.model,
    gibibytes: Math.round(totalmem() / 2 ** 30),
    node: process.version,
  },
  postgres: POSTGRES_SETTINGS,
};
const rounded = (figure: number) => (Number.isInteger(figure) ? figure : Number(figure.toPrecision(4)));

const sizes: SizeResult[] = [];
for (const rows of flags.rows!.split(/[ ,]+/).map(Number)) {
  const say = (stage: string) =>
    console.error(`${(performance.now() / 1000).toFixed(0).padStart(5)} s  ${rows} rows: ${stage}`);
  sizes.push(await measureSize(new Population({ seed: SEED, rows, frequencies }), say));

  // Written after each size, so that a run which is stopped keeps what it has measured.
  const results = { conditions, targets: targetsOf(sizes), sizes };
  const json = JSON.stringify(
    results,
    (_, value: unknown) => (typeof value === 'number' ? rounded(value) : value),
    2,
  );
  await writeFile(join(folder, 'results.json'), `${json}\n`);
  await writeFile(join(folder, 'chart.svg'), chartOf(sizes));
}

const rows = targetsOf(sizes).map(({ measure, figure, bound, target, met }) => [
  measure,
  String(rounded(figure)),
  `${bound} ${target}`,
  met ? 'met' : 'MISSED',
]);
console.log([...formatTable(rows, 'lrll'), `Wrote results.json and chart.svg in ${folder}.`].join('\n'));
