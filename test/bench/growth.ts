// `make bench-growth`. See docs/limits.md for the method.
import { gzipSync } from 'node:zlib';
import { zipfFrequencies } from '../../core/synthetic/frequencies.js';
import { PERSON_ATTRIBUTES, Population } from '../../core/synthetic/population.js';
import { ATTRIBUTE_TYPES } from '../../core/values/entity-type.js';
import { CappedProcess, type Outcome } from '../input/capped-process.js';
import { copies, withFrequencies, withSettings, withTrees } from '../input/model-files.js';
import { type Grid, toCsv, toJson, toParquet, toXlsx, toXml } from '../support/table-files.js';

/** Ten is in proportion. The rest is room for sorting, caches and noise; the square would be a hundred. */
const MOST_RATIO = 20;

/** A short reading is repeated for this long. The mean counts: the quickest would escape garbage collection. */
const LEAST_CPU_MS = 400;

type Work = [what: string, usual: number, reader: string, input: (size: number) => unknown];

const population = new Population({ seed: 1, rows: 50_000, frequencies: zipfFrequencies() });
const everyone = copies(population.rows, (index) => {
  const person = population.row(index);
  return [`p${index}`, ...PERSON_ATTRIBUTES.map((name) => person[name] ?? '')];
});
const people = (rows: number): Grid => [['id', ...PERSON_ATTRIBUTES], ...everyone.slice(0, rows)];
const words = (count: number): string => copies(count, (index) => `w${index}`).join(' ');
const wide = (columns: number): Grid =>
  copies(100, (row) => copies(columns, (column) => (row === 0 ? `name${column}` : `${row * (column + 1)}`)));
const tall = (cell: string): Grid => [['id', 'notes'], ...copies(5, (row) => [`${row}`, cell])];

/** Runs of one kind of character are what make a pattern backtrack. */
const RUNS = ['a', '1', 'a ', '1 ', '1,', '.', 'a.', 'a@', '-', '(', 'é', 'x 1 '];

const WORKS: Work[] = [
  ['CSV: rows', 5000, 'table', (rows) => toCsv(people(rows))],
  ['quoted CSV, gzipped: rows', 5000, 'table', (rows) => gzipSync(toCsv(people(rows), { quoted: true }))],
  ['JSON: rows', 5000, 'table', (rows) => toJson(people(rows))],
  ['XML: rows', 5000, 'table', (rows) => toXml(people(rows))],
  ['xlsx: rows', 2000, 'table', (rows) => toXlsx({ People: people(rows) })],
  ['Parquet: rows', 5000, 'table', (rows) => toParquet(people(rows))],
  ['CSV: columns', 200, 'table', (columns) => toCsv(wide(columns))],
  ['JSON: columns', 200, 'table', (columns) => toJson(wide(columns))],
  ['CSV: lines in a cell', 9000, 'table', (lines) => toCsv(tall('some text\n'.repeat(lines) + '.'))],
  ['JSON: characters in a cell', 90_000, 'table', (length) => toJson(tall('a'.repeat(length)))],
  ["a file's columns and values: rows", 5000, 'survey', (rows) => toCsv(people(rows))],
  [
    'dates: values',
    5000,
    'values',
    (count) => ({
      types: ['date'],
      texts: copies(count, (index) => `${index % 28} May ${1000 + (index % 999)}`),
    }),
  ],
  [
    'values of every type: characters',
    800,
    'values',
    (length) => ({ types: ATTRIBUTE_TYPES, texts: RUNS.map((run) => `${run.repeat(length / run.length)}!`) }),
  ],
  [
    'a filter: conditions',
    40,
    'filter',
    (count) => ({ filter: copies(count, (index) => `equals(a, ${index})`).join(' or ') }),
  ],
  [
    "a filter's searches: words in a value",
    2000,
    'filter',
    (count) => ({
      filter: "contains(a, 'w*w*z') or regexp(a, '(w.*)+z') or fullText(a, 'w1 z') or fuzzy(a, 'wz')",
      documents: copies(10, () => ({ a: words(count) })),
    }),
  ],
  ['a label: parts', 1000, 'label', (parts) => '[{name}, ]'.repeat(parts)],
  [
    'packed candidates: members',
    6000,
    'candidates',
    (count) => [1, 2, 900].map((gap) => copies(count, (index) => gap * index)),
  ],
  ['a model: trees', 20_000, 'model', withTrees],
  ['a model: word frequencies', 4000, 'model', withFrequencies],
  [
    'a model: attributes',
    500,
    'model',
    (count) =>
      withSettings({
        attributes: Object.fromEntries(
          ['name', ...words(count).split(' ')].map((name) => [name, { type: 'text' }]),
        ),
      }),
  ],
  [
    "an entity's search terms: values",
    1000,
    'terms',
    (count) => ({ name: everyone.slice(0, count).map((row) => row.join(' ')) }),
  ],
  [
    'one-to-one: links',
    10_000,
    'assignment',
    (count) =>
      copies(count, (index) => ({
        left: index >> 1,
        right: (index >> 1) + (index & 1) * (1 + ((index * 7919) % 9)),
        gain: 1 + ((index * index) % 997),
      })),
  ],
];

async function measure([what, usual, reader, input]: Work): Promise<[Outcome, Outcome]> {
  const capped = new CappedProcess();
  const mean = async (size: number): Promise<Outcome> => {
    const made = await input(size);
    const content = typeof made === 'string' || Buffer.isBuffer(made) ? made : JSON.stringify(made);
    const first = await capped.read(reader, content);
    if (first.refusal !== undefined) {
      throw new Error(`${what}: ${first.refusal}`);
    }
    // The first reading of all also loads and compiles the code.
    const times = size === usual ? [] : [first.cpuMs];
    const spent = (): number => times.reduce((sum, one) => sum + one, 0);
    while (spent() < LEAST_CPU_MS) {
      times.push((await capped.read(reader, content)).cpuMs);
    }
    return { ...first, cpuMs: spent() / times.length };
  };
  try {
    return [await mean(usual), await mean(10 * usual)];
  } finally {
    await capped.stop();
  }
}

const wanted = new RegExp(process.argv[2] ?? '');
console.log(
  '| work: what grows | usual size | CPU ms | at ten times | ratio | peak MB | at ten times | ratio |',
);
console.log(`| --- |${' --: |'.repeat(7)}`);
for (const work of WORKS.filter(([what]) => wanted.test(what))) {
  const [small, large] = await measure(work);
  const figures = (['cpuMs', 'peakMegabytes'] as const).flatMap((key) => {
    const ratio = large[key] / small[key];
    if (ratio > MOST_RATIO) {
      process.exitCode = 1;
    }
    const shown = ratio > MOST_RATIO ? `**${ratio.toFixed(1)}**` : ratio.toFixed(1);
    return [small[key], large[key]].map((figure) => figure.toFixed(figure < 10 ? 1 : 0)).concat(shown);
  });
  console.log(`| ${[work[0], work[1].toLocaleString('en'), ...figures].join(' | ')} |`);
}
