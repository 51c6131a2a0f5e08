import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { evaluate, predict, train, type TrainOptions } from '../../../../deploy/library/index.js';
import { Model } from '../../../../deploy/library/model.js';
import { workspace } from '../../../support/command.js';
import { csvOf, products } from '../../../support/products.js';

const { left, right, labels } = products(40, 80);
const QUICK = {
  matcher: 'logistic-regression',
  features: { title: ['jaro-winkler', { comparator: 'tf-idf', tokens: 'trigrams' }], brand: ['exact'] },
  blocker: 'none',
  rank: false,
  folds: 2,
} satisfies TrainOptions;
const USUAL = { ...QUICK, left, right, labels };

const recordOf = (side: typeof left, id: string) => side.find((record) => record.id === id)!;
const tableWith = ([ours, theirs]: string[]) =>
  labels.map(({ left_id, right_id, label }) => ({
    [`${ours}_title`]: recordOf(left, left_id).title,
    [`${ours}_brand`]: recordOf(left, left_id).brand,
    [`${theirs}_title`]: recordOf(right, right_id).title,
    [`${theirs}_brand`]: recordOf(right, right_id).brand,
    label,
  }));

describe('labels as ids', () => {
  it("give the same model whatever the ids, the labels' other columns and their order of ids", async () => {
    const renamed = (id: string) => `${id[0]}-${999 - Number(id.slice(1))}`;
    const other = await train({
      ...QUICK,
      left: left.map((record) => ({ ...record, id: renamed(record.id) })),
      right: right.map((record) => ({ ...record, id: renamed(record.id) })),
      labels: labels.map((row) => ({
        theirs: renamed(row.right_id),
        ours: renamed(row.left_id),
        gold: row.label,
        title: row.label === 1 ? 'same' : 'other',
      })),
    });

    expect(other.model).toEqual((await train(USUAL)).model);
  });

  it.each<[string, Partial<TrainOptions>, RegExp]>([
    [
      'an unknown id',
      { labels: labels.with(4, { left_id: 'l1', right_id: 'r999', label: 0 }) },
      /^labels:5: right has no row with the id "r999"/,
    ],
    [
      'an id in another case',
      { labels: labels.with(0, { left_id: 'L0', right_id: 'r0', label: 1 }) },
      /It has "l0"/,
    ],
    [
      'ids in an unnamed column',
      { left: left.map(({ id, ...rest }) => ({ sku: id, ...rest })) },
      /pass --id sku/,
    ],
    [
      'a table of records beside two files',
      { labels: tableWith(['left', 'right']) },
      /Leave out LEFT and RIGHT/,
    ],
    ['ids without their files', { left: undefined, right: undefined }, /does not hold the records/],
    ['labels with no match', { labels: labels.filter(({ label }) => label === 0) }, /no match to train on/],
    ['sampling beside labelled non-matches', { absent: 0.1 }, /--absent is for labels that are all matches/],
    ['a share given in percent', { holdout: 30 }, /"holdout" cannot be 30/],
    ['a misspelt comparator', { features: { title: ['jacard'] } }, /"jacard" is not a comparator.*"jaccard"/],
    ['a comparator for another type', { features: { title: ['days'] } }, /this comparator is for date/],
    ['a feature on the ids', { features: { 'id~id': ['exact'] } }, /is never compared/],
  ])('refuse %s', async (_, change, message) => {
    await expect(train({ ...USUAL, ...change })).rejects.toThrow(message);
  });

  it('are predicted without a pair whose id is unknown, but only if that is asked for', async () => {
    const { model } = await train(USUAL);
    const pairs = [labels[0], { left_id: 'l1', right_id: 'r999', label: 0 }, labels[1]];
    const warnings: string[] = [];
    const asked = { left, right, model, pairs, onWarning: (warning) => warnings.push(warning) };

    await expect(predict(asked)).rejects.toThrow(/^pairs:2: right has no row with the id "r999"/);
    expect(await predict({ ...asked, skipUnknown: true })).toMatchObject(
      labels.slice(0, 2).map((pair) => ({ leftId: pair.left_id, rightId: pair.right_id })),
    );
    expect(warnings).toContainEqual(expect.stringMatching(/"r999"\. Such pairs are left out/));
  });

  it('refuse swapped columns even where both files have the same ids', async () => {
    const numbered = (records: typeof left) => records.map(({ title, brand }) => ({ title, brand }));
    const shifted = [...right.slice(1, 40), right[0]!];
    const swapped = left.slice(1).map((_, row) => ({ first: row + 1, second: row + 2 }));

    await expect(
      train({ ...QUICK, left: numbered(left), right: numbered(shifted), labels: swapped }),
    ).rejects.toThrow(/far more alike with their two ids swapped/);
  });
});

describe('a table of pairs', () => {
  it('trains, predicts and evaluates, with either prefix and without using its other columns', async () => {
    const plain = tableWith(['left', 'right']);
    const annotated = tableWith(['ltable', 'rtable']).map((row, index) => ({
      id: `pair ${index}`,
      ...row,
      probability: row.label,
    }));
    const { folder } = workspace({ 'pairs.csv': csvOf(annotated) });
    const path = join(folder, 'pairs.csv');

    const { model } = await train({ ...QUICK, labels: path });
    const links = await predict({ model, pairs: path });

    expect(model).toEqual((await train({ ...QUICK, labels: plain })).model);
    expect(links.map(({ leftId, rightId }) => [leftId, rightId])).toEqual(
      annotated.map(({ id }) => [id, id]),
    );
    const evaluation = await evaluate({ links, truth: path });
    expect(evaluation.truth).toMatchObject({ matches: 40, nonMatches: labels.length - 40 });
    expect(evaluation.f1).toBeGreaterThan(0.9);
    expect((await evaluate({ links: await predict({ model, pairs: plain }), truth: plain })).f1).toBe(
      evaluation.f1,
    );
  });

  it("reads the lists and guards of the reviews' export", async () => {
    const { model } = await train({ ...QUICK, labels: tableWith(['left', 'right']) });
    const pair = { left_title: 'black lamp x1', left_brand: 'acme', right_title: 'black lamp x1' };
    const brands = ['acme', '["lumo","acme"]', "'=acme", 'lumo'];

    const links = await predict({ model, pairs: brands.map((right_brand) => ({ ...pair, right_brand })) });

    const levels = links.map(
      ({ reasons }) => reasons.find(({ comparison }) => comparison === 'brand')?.level,
    );
    expect(levels).toEqual(['exact', 'exact', 'exact', 'different']);
  });
});

describe('training', () => {
  it.each<[string, Partial<TrainOptions>]>([
    ['matches only', { labels: labels.filter(({ label }) => label === 1).slice(0, 25), blocker: undefined }],
    ['noise', { left: undefined, labels: undefined, noise: true }],
    ['a sample', { sample: 15 }],
  ])('learns from %s', async (_, change) => {
    const { model } = await train({ ...USUAL, ...change });

    const links = await predict({ left, right, model, pairs: labels });
    expect((await evaluate({ links, truth: labels })).f1).toBeGreaterThan(0.85);
  });

  it('pairs the columns that the features list, and adds word alignment for vectors', async () => {
    const { folder } = workspace({ 'words.vec': 'kettle 1 0 0\nlamp 0 1 0\nsofa 0 0 1\n' });
    const { model } = await train({
      ...USUAL,
      right: right.map(({ id, title }) => ({ id, heading: title })),
      features: { 'title~heading': ['Jaro Winkler'] },
      vectors: join(folder, 'words.vec'),
    });

    expect(Model.draftOf(model).definition).toMatchObject({
      columns: { title: { left: ['title'], right: ['heading'] } },
      features: [
        { comparator: { kind: 'jaro-winkler' } },
        { comparator: { kind: 'word-alignment', vectors: {} } },
      ],
    });
  });

  it('takes features from the cache, unless a value or an option has changed', async () => {
    const cached = { ...USUAL, cache: join(workspace().folder, 'cache') };
    const changed = right.with(0, { ...right[0]!, title: 'something else' });
    const features = { ...QUICK.features, title: ['jaro', 'jaro-winkler'] };

    const first = await train(cached);
    const again = await train(cached);
    expect([first.report.features.cached, again.report.features.cached]).toEqual([0, 3]);
    expect(again.model).toEqual(first.model);
    for (const change of [{ right: changed }, { features }]) {
      const { model, report } = await train({ ...cached, ...change });
      expect(report.features.cached).toBeLessThan(3);
      expect(model).toEqual((await train({ ...USUAL, ...change })).model);
    }
  });
});
