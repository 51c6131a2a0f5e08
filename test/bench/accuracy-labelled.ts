// Training on labels, through the commands alone. See docs/accuracy.md for the method.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../core/collections/range.js';
import { publicData } from '../support/public-data.js';
import { matchtree } from './built-command.js';
import { mean, timed } from './statistics.js';

const SPLITS = { 'dblp-acm': 0.985, 'amazon-google': 0.74, 'walmart-amazon': 0.86, 'abt-buy': 0.9 };

const GUIDES = [
  ['dblp-acm-magellan', 'DBLP.csv', 'ACM.csv', 'dblp_acm_demo_labels.csv'],
  ['fodors-zagats', 'fodors.csv', 'zagats.csv', 'lbl_restnt_wf1.csv'],
] as const;

const SEEDS = range(1, 11);

const ratio = (figure: number) => figure.toFixed(4);

async function train(folder: string, name: string, ...args: string[]) {
  const [model, report] = [join(folder, `${name}.yaml`), join(folder, `${name}.json`)];
  const { ms } = await timed(() => matchtree('train', ...args, '--out', model, '--report', report));
  return { model, seconds: ms / 1000, ...JSON.parse(readFileSync(report, 'utf8')) };
}

async function judge(links: string, truth: string) {
  const { precision, recall, f1 } = JSON.parse(
    (await matchtree('evaluate', links, '--truth', truth, '--json')).stdout,
  );
  return { f1, cells: [precision, recall, f1].map(ratio) };
}

async function test(model: string, sides: readonly string[], pairs: string) {
  const links = model.replace(/yaml$/, 'csv');
  await matchtree('predict', ...sides, '--model', model, '--pairs', pairs, '--out', links);
  return judge(links, pairs);
}

export async function measureSplits(folder: string, isWanted: (name: string) => boolean) {
  const table = [
    [
      'data',
      'matcher',
      'rank',
      'precision',
      'recall',
      'F1',
      'target',
      'blocker recall',
      'train s',
      'F1 without rank',
    ],
  ];
  for (const [name, target] of Object.entries(SPLITS).filter(([own]) => isWanted(own))) {
    const file = (own: string) => publicData('labelled-splits', name, `${own}.csv`);
    const sides = [file('tableA'), file('tableB')];
    const args = [...sides, '--labels', file('train'), '--validation', file('valid')];
    const trained = await train(folder, name, ...args);
    // The matcher is chosen before rank is considered, so it would be chosen again.
    const [ranked, plain] = await Promise.all([
      test(trained.model, sides, file('test')),
      train(folder, `${name}-no-rank`, ...args, '--no-rank', '--matcher', trained.matcher).then(({ model }) =>
        test(model, sides, file('test')),
      ),
    ]);
    table.push([
      ...[name, trained.matcher, trained.rank ? 'yes' : 'no', ...ranked.cells],
      `${target} ${ranked.f1 >= target ? 'met' : 'MISSED'}`,
      ...[ratio(trained.blocker.recall), trained.seconds.toFixed(0), ratio(plain.f1)],
    ]);
  }
  return table;
}

export async function measureGuides(folder: string) {
  const table = [['data', 'mean F1', 'least', 'most', 'mean precision', 'mean recall']];
  for (const [name, ...names] of GUIDES) {
    const [left, right, labels] = names.map((own) => publicData(name, own));
    const held = [];
    for (const seed of SEEDS) {
      const args = [left!, right!, '--labels', labels!, '--holdout', '0.3', '--seed', String(seed)];
      held.push((await train(folder, `${name}-${seed}`, ...args, '--cache', join(folder, 'cache'))).holdout);
    }
    const f1s = held.map(({ f1 }) => f1);
    const means = [held.map(({ precision }) => precision), held.map(({ recall }) => recall)].map(mean);
    table.push([name, ...[mean(f1s), Math.min(...f1s), Math.max(...f1s), ...means].map(ratio)]);
  }
  return table;
}

export async function measureSmallSets(folder: string) {
  const table = [['data', 'matcher', 'precision', 'recall', 'F1']];
  const films = ['actors.xml', 'academy_awards.xml'].map((name) => publicData('movies', name));
  const gold = (split: string) => publicData('movies', `gs_academy_awards_2_actors_${split}.csv`);
  for (const name of ['rules', 'weighted']) {
    const links = join(folder, `movies-${name}.csv`);
    await matchtree('link', ...films, '--model', `test/bench/models/movies-${name}.yaml`, '--out', links);
    table.push(['movies', name, ...(await judge(links, gold('test'))).cells]);
  }
  const inOrder = films.toReversed();
  const movies = await train(folder, 'movies', ...inOrder, '--labels', gold('training'), '--skip-unknown');
  table.push([
    'movies',
    movies.matcher,
    ...(await test(movies.model, [...inOrder, '--skip-unknown'], gold('test'))).cells,
  ]);

  const songs = (split: string) => publicData('pair-table', `${split}.csv`);
  const paired = await train(
    folder,
    'songs',
    '--labels',
    songs('train'),
    '--validation',
    songs('validation'),
  );
  table.push(['pair-table', paired.matcher, ...(await test(paired.model, [], songs('test'))).cells]);
  return table;
}
