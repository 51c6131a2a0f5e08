import { describe, expect, it } from 'vitest';
import { Ledger } from '../../../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../../../coordinator/enquiry/read-enquiry.js';
import { explainRecord } from '../../../../coordinator/enquiry/why-not.js';
import { parseModel } from '../../../../coordinator/model/parse-model.js';
import { writeModel } from '../../../../coordinator/model/write-model.js';
import { makeFolds } from '../../../../coordinator/training/supervised/folds.js';
import { scoreLearned } from '../../../../coordinator/training/scoring/score-learned.js';
import { accuracyAt, thresholdsFor } from '../../../../coordinator/training/supervised/thresholds.js';
import { train } from '../../../../coordinator/training/supervised/train.js';
import { Random } from '../../../../core/synthetic/random.js';
import { answerOf, answerOfEveryStrategy, siteFor } from '../../../support/model-site.js';
import { products } from '../../../support/products.js';

const entity = {
  name: 'record',
  attributes: [
    { name: 'title', type: 'long-text' },
    { name: 'brand', type: 'text' },
  ],
} as const;

const { left, right, labels } = products(80, 160);
const valuesOf = ({ title, brand }) => ({ title, brand });
const positionOf = (id: string) => Number(id.slice(1));
const examples = {
  ...{ entity, columns: {}, validation: [], removed: [], areTables: true },
  left: left.map((row) => readEnquiry(entity, valuesOf(row))),
  right: right.map((row) => readEnquiry(entity, valuesOf(row))),
  pairs: labels.map((one) => ({
    left: positionOf(one.left_id),
    right: positionOf(one.right_id),
    isMatch: one.label === 1,
  })),
};

/** With a tenth of the labels wrong, the first stage stays unsure enough to leave rivals for the second. */
const noisy = {
  ...examples,
  pairs: examples.pairs.map((pair, index) => ({ ...pair, isMatch: pair.isMatch !== (index % 11 === 0) })),
};

describe('a model on joined text with rank features, at a real site', () => {
  const { definition } = train(noisy, { matcher: 'logistic-regression', rank: true });
  const model = parseModel('model.yaml', writeModel(definition, []));

  it('gives under every strategy, and in why-not, the scores that it gives in memory', async () => {
    expect([model.joined, definition.rank?.floor]).toEqual([['title', 'brand'], 0.004]);
    const { client } = await siteFor(model, right);

    for (const offer of [0, 1, left.findIndex(({ brand }) => brand === '')]) {
      const sides = { left: [examples.left[offer]], right: examples.right };
      const alone = { ...definition, rank: { ...definition.rank, batch: undefined } };
      const scored = scoreLearned(
        alone,
        sides,
        right.map((_, row) => ({ left: 0, right: row })),
      );
      const reported = scored.flatMap((own, row) =>
        own.decision === 'non-match' ? [] : [[`r${row}`, own.weight]],
      );

      const { matches } = await answerOfEveryStrategy(client, model, valuesOf(left[offer]));
      expect(Object.fromEntries(matches.map(({ id, weight }) => [id, weight]))).toEqual(
        Object.fromEntries(reported),
      );
      expect(matches[0].id).toBe(`r${offer}`);
      expect(matches[0].reasons.map(({ comparison }) => comparison)).toEqual([
        'title',
        'brand',
        'all text',
        'rank',
      ]);
      expect(matches[0].reasons.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(
        matches[0].weight,
        4,
      );

      const runnerUp = scored.findIndex(({ reasons }) => reasons.at(-1).level === 'behind another candidate');
      const sought = { id: `r${runnerUp}` };
      const { records } = await explainRecord(
        client,
        sides.left[0],
        sought,
        { model, reveal: [] },
        new Ledger(),
      );
      expect(records).toMatchObject([{ ...sought, weight: scored[runnerUp].weight }]);
    }
  });

  it('fetches no value twice for the joined text', async () => {
    const { client } = await siteFor(model, right);
    const { ledger, matches } = await answerOf(client, model, valuesOf(left[0]), 'full');
    expect(ledger.disclosed.values).toBe(2 * (right.length + matches.length));
  });
});

describe('training', () => {
  it('gives the same model for the same seed', () => {
    const textOf = (seed) => writeModel(train(examples, { matcher: 'random-forest', seed }).definition, []);
    expect(textOf(1)).toBe(textOf(1));
    expect(textOf(1)).not.toBe(textOf(2));
  });

  it('reports chance on labels that mean nothing, since no pair is scored by a model that saw it', () => {
    const random = new Random(5);
    const pairs = examples.pairs.map((pair) => ({ ...pair, isMatch: random.chance(0.5) }));
    const { trials } = train({ ...examples, pairs }, { matcher: 'boosted-trees', blocker: 'none' });
    expect(trials[0].logLoss).toBeGreaterThan(0.97);
  });

  it.each(['forward', 'backward'] as const)('selects %s a few features that do as well as all', (select) => {
    const { definition, features, accuracy } = train(examples, { matcher: 'logistic-regression', select });
    expect(definition.features.length).toBeLessThan(features.offered / 2);
    expect(accuracy.f1).toBeGreaterThan(0.95);
  });

  it('warns where a threshold for costs cannot be kept, or rests on few of the candidates', () => {
    const goal = { kind: 'costs', falseMatch: 1, missedMatch: 1000 } as const;
    const { warnings } = train(noisy, { matcher: 'naive-bayes', rank: true, goal });
    expect(warnings).toEqual([
      expect.stringMatching(/cannot be kept/),
      expect.stringMatching(/many more non-matches/),
    ]);
  });

  it('imputes a level for missing values only if asked', () => {
    const scoreOf = (impute: boolean) => {
      const { definition } = train(examples, { matcher: 'naive-bayes', impute, rank: false });
      const offer = left.findIndex(({ brand }) => brand === '');
      const [{ reasons }] = scoreLearned(definition, examples, [{ left: offer, right: offer }]);
      const imputed = definition.features.filter(({ missingAs }) => missingAs !== undefined);
      return [imputed.length === definition.features.length, reasons[1].level];
    };
    expect([scoreOf(false), scoreOf(true)]).toEqual([
      [false, 'missing'],
      [true, 'missing'],
    ]);
  });

  it("keeps an enquiry's pairs in one fold, and shares the matches evenly", () => {
    const { parts } = makeFolds(left.length, examples.pairs, 4, 1);
    for (const { held, rest } of parts) {
      const enquiries = new Set(Array.from(held, (row) => examples.pairs[row].left));
      expect(enquiries.size).toBe(20);
      expect(rest.filter((row) => enquiries.has(examples.pairs[row].left)).length).toBe(0);
    }
  });
});

describe('the match threshold', () => {
  // At 0.9, 9 of 10 are matches; at 0.6, 6 of 10; at 0.2, 2 of 10.
  const judged = {
    probabilities: [0.9, 0.6, 0.2].flatMap((probability) => Array(10).fill(probability)),
    labels: Uint8Array.from(
      [9, 6, 2].flatMap((matches) => Array.from({ length: 10 }, (_, row) => Number(row < matches))),
    ),
  };
  const accuracyFor = (goal) => accuracyAt(judged, thresholdsFor(judged, goal).match);

  it('gives the best F1, the most recall at a precision, or the least cost', () => {
    expect(accuracyFor({ kind: 'f1' })).toEqual({ precision: 15 / 20, recall: 15 / 17, f1: 30 / 37 });
    expect(accuracyFor({ kind: 'precision', least: 0.85 })).toMatchObject({ precision: 0.9, recall: 9 / 17 });
    expect(thresholdsFor(judged, { kind: 'costs', falseMatch: 4, missedMatch: 1 })).toEqual({
      match: 0.8,
      possible: 0.5,
    });
  });
});
