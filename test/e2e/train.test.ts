import { describe, expect, it } from 'vitest';
import { workspace } from '../support/command.js';
import { csvOf, products } from '../support/products.js';

const { left, right, labels } = products(40, 80);
const FILES = {
  'left.csv': csvOf(left),
  'right.csv': csvOf(right),
  // The first label is wrong, so that there is an error to show.
  'labels.csv': csvOf(labels.with(0, { ...labels[0]!, label: 0 })),
  'all.csv': csvOf(left.flatMap((ours) => right.map((theirs) => ({ ours: ours.id, theirs: theirs.id })))),
  'features.yaml': 'title~title: [jaro-winkler, { comparator: jaccard, tokens: trigrams }]\nbrand: [exact]\n',
};
const BOTH = ['left.csv', 'right.csv'];

describe('matchtree train and predict', () => {
  it('compares the matchers, shows an error, and gives a ranked model on which predict agrees with link', async () => {
    const files = workspace(FILES);

    const flags =
      '--labels labels.csv --features features.yaml --rank --folds 3 --out model.yaml --report report.json';
    const { stdout } = await files.succeed(['train', ...BOTH, ...flags.split(' ')]);

    expect(stdout.match(/^ {2}[a-z-]+( +\d\.\d{4}){4}/gm)).toHaveLength(9);
    expect(stdout).toMatch(
      /recall \d\.\d{4}, at .*\nthresholds +match [^]*needs to read[^]*batch only +features across/,
    );
    expect(stdout).toMatch(
      /false matches[^]*labelled on line 2\n +id +l0 +r0\n[^]*title +(.+?)  +\1\n +\+\d\.\d +title /,
    );
    expect(JSON.parse(files.read('report.json'))).toMatchObject({ rank: true, labels: { matches: 39 } });

    const rowsOf = (csv: string) => csv.trim().split('\n').slice(1);
    const [linked, predicted] = await Promise.all([
      files.succeed(['link', ...BOTH, '--model', 'model.yaml']),
      files.succeed(['predict', ...BOTH, '--model', 'model.yaml', '--pairs', 'all.csv']),
    ]);

    expect(predicted.stdout).toMatch(
      /^left_id,right_id,decision,probability,weight\nl0,r0,.*\nl0,r1,non-match,/,
    );
    expect(rowsOf(predicted.stdout)).toHaveLength(40 * 80);
    const reported = rowsOf(predicted.stdout).filter((row) => !row.includes('non-match'));
    expect(reported.length).toBeGreaterThan(30);
    expect(reported.sort()).toEqual(rowsOf(linked.stdout).sort());
  });

  it('says how it sampled, and nothing of a holdout that was not asked for', async () => {
    const command = 'train right.csv --noise --matcher naive-bayes --no-rank --out model.yaml';

    const { stdout } = await workspace(FILES).succeed(command.split(' '));

    expect(stdout).toContain('The non-matches are sampled');
    expect(stdout).not.toContain('holdout');
  });
});
