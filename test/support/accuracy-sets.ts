// The data on which linking without a model is judged: what `make accuracy` and the tests share.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { groupBy } from '../../core/collections/group-by.js';
import { openTable } from '../../core/tables/open-table.js';
import { generateFiles } from '../../deploy/files/generate-files.js';
import { publicData } from './public-data.js';

type Pair = readonly string[];

export interface AccuracySet {
  readonly name: string;
  readonly target?: number;
  /** Writes what it needs in the folder. Gives the arguments of `link`, and the true pairs. */
  prepare(folder: string): Promise<{ args: string[]; truth: Pair[] }>;
}

const rowsIn = (path: string): string[][] => parse(readFileSync(path), { from: 2, trim: true });

async function readRows(path: string) {
  const table = await openTable(path);
  const rows: (readonly string[])[] = [];
  for await (const chunk of table.rows()) {
    rows.push(...chunk.map(({ cells }) => cells));
  }
  return { columns: table.columns, rows };
}

function households(name: string, rows: number, flags: string[], target?: number): AccuracySet {
  return {
    name,
    target,
    async prepare(folder) {
      const frequencies = publicData('us-frequencies');
      await generateFiles(folder, {
        rows,
        enquiries: 5000,
        seed: 1,
        frequencies,
        force: true,
        onProgress: () => {},
      });
      const args = [join(folder, 'enquiries.csv'), join(folder, 'people.csv'), ...flags];
      return { args, truth: rowsIn(join(folder, 'truth.csv')) };
    },
  };
}

/** The first row of each cluster against all the others. The cluster is not written, and ids are row numbers. */
function clusters(name: string, path: string, cluster: string, hidden: string[]): AccuracySet {
  return {
    name,
    async prepare(folder) {
      const { columns, rows } = await readRows(path);
      const shown = (cells: readonly string[]) =>
        cells.filter((_, index) => ![cluster, ...hidden].includes(columns[index]!));
      const groups = [...groupBy(rows, (cells) => cells[columns.indexOf(cluster)]).values()];
      const rest = groups.flatMap((group, index) =>
        group.slice(1).map((cells) => ({ cells, first: index + 1 })),
      );
      const args = [join(folder, 'first.csv'), join(folder, 'rest.csv')];
      writeFileSync(args[0]!, stringify([columns, ...groups.map(([first]) => first!)].map(shown)));
      writeFileSync(args[1]!, stringify([columns, ...rest.map(({ cells }) => cells)].map(shown)));
      return { args, truth: rest.map(({ first }, index) => [String(first), String(index + 1)]) };
    },
  };
}

/** The whole tables. The matches among the labelled pairs are taken for all that there are. */
function products(name: string, folder: string): AccuracySet {
  const file = (own: string) => publicData('labelled-splits', folder, own);
  return {
    name,
    prepare: async () => ({
      args: [file('tableA.csv'), file('tableB.csv'), '--one-to-one'],
      truth: ['train', 'valid', 'test']
        .flatMap((split) => rowsIn(file(`${split}.csv`)))
        .filter((row) => row[2] === '1'),
    }),
  };
}

export const FEBRL: AccuracySet = {
  name: 'FEBRL 4',
  target: 0.998,
  async prepare() {
    const [left, right] = ['dataset4b.csv', 'dataset4a.csv'].map((name) => publicData('febrl', name));
    const truth = rowsIn(left!).map(([id]) => [id!, id!.replace('dup-0', 'org')]);
    return { args: [left!, right!, '--id', 'rec_id', '--one-to-one'], truth };
  },
};

export const DBLP_ACM: AccuracySet = {
  name: 'DBLP-ACM',
  target: 0.97,
  prepare: async () => ({
    args: [publicData('dblp-acm', 'DBLP2.csv'), publicData('dblp-acm', 'ACM.csv'), '--one-to-one'],
    truth: rowsIn(publicData('dblp-acm', 'DBLP-ACM_perfectMapping.csv')),
  }),
};

export const FODORS_ZAGATS: AccuracySet = {
  name: 'Fodors-Zagats',
  target: 0.96,
  prepare: async () => ({
    args: [
      publicData('fodors-zagats', 'fodors.csv'),
      publicData('fodors-zagats', 'zagats.csv'),
      '--one-to-one',
    ],
    truth: rowsIn(publicData('fodors-zagats', 'matches_fodors_zagats.csv')),
  }),
};

export const ACCURACY_SETS: AccuracySet[] = [
  FEBRL,
  DBLP_ACM,
  FODORS_ZAGATS,
  households('households', 100_000, [], 0.95),
  households('households, 25,000 rows', 25_000, []),
  households('households, 400,000 rows', 400_000, []),
  households('households, default person model', 100_000, ['--model', 'person']),
  clusters(
    'historical-people',
    publicData('historical-people', 'historical_figures_with_errors_50k.parquet'),
    'cluster',
    ['unique_id'],
  ),
  clusters('company-names', publicData('company-names', 'patstat_reference.csv'), 'leuven_id', ['person_id']),
  products('Abt-Buy', 'abt-buy'),
  products('Amazon-Google', 'amazon-google'),
  products('Walmart-Amazon', 'walmart-amazon'),
];

/** Of the `match` rows of the text that `link` wrote. */
export function accuracyOf(links: string, truth: readonly Pair[]) {
  const keyOf = ([left, right]: Pair) => JSON.stringify([left, right]);
  const wanted = new Set(truth.map(keyOf));
  const matches = (parse(links, { from: 2 }) as string[][]).filter((row) => row[2] === 'match');
  const correct = matches.filter((row) => wanted.has(keyOf(row))).length;
  return {
    precision: correct / matches.length,
    recall: correct / wanted.size,
    f1: (2 * correct) / (matches.length + wanted.size),
  };
}
