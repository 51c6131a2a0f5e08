import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { parseDraft } from '../../../coordinator/model/parse-model.js';
import { learnUnknowns } from '../../../coordinator/training/unsupervised/learn.js';
import { Dice } from '../../support/dice.js';

/** A match keeps each value with the chance `kept`, and otherwise draws it again from so many. */
const ATTRIBUTES = [
  { name: 'a', values: 2000, kept: 0.9 },
  { name: 'b', values: 400, kept: 0.75 },
  { name: 'c', values: 300, kept: 0.95 },
  { name: 'd', values: 20, kept: 0.8 },
  { name: 'e', values: 1000, kept: 1 },
];
const [ROWS, ENQUIRIES, MATCHED] = [2000, 800, 500];

const dice = new Dice('known parameters');
const draw = ({ values }) => [`v${dice.between(1, values)}`];
const right = dice.several(ROWS, ROWS, () => ATTRIBUTES.map(draw));
const left = dice.several(ENQUIRIES, ENQUIRIES, (row) =>
  ATTRIBUTES.map((one, index) => (row < MATCHED && dice.chance(one.kept) ? right[row][index] : draw(one))),
);

const streaming = (records) =>
  async function* () {
    yield records;
  };

function learn({ pins = {}, prior = 'learn' as string | number, files = { left, right }, ...options } = {}) {
  const open = { m: 'learn', u: 'learn' };
  const file = {
    version: 1,
    attributes: Object.fromEntries(ATTRIBUTES.map(({ name }) => [name, { type: 'text' }])),
    prior,
    comparisons: ATTRIBUTES.map(({ name }) => ({
      attribute: name,
      levels: [{ comparator: 'exact', ...open, ...pins[name] }, { ...open }],
    })),
  };
  const { definition, unknowns } = parseDraft('draft.yaml', stringify(file));
  const sources = { left: streaming(files.left), right: streaming(files.right) };
  return learnUnknowns(definition, unknowns, {
    ...sources,
    seed: 1,
    mostIterations: 200,
    isOneToOne: false,
    ...options,
  });
}

describe('EM', async () => {
  const learned = await learn();

  it('recovers the chances that made the data, and says that it converged', () => {
    ATTRIBUTES.forEach(({ values, kept }, index) => {
      const { m, u } = learned.definition.comparisons[index].chances[0];
      expect(Math.abs(m - (kept + (1 - kept) / values))).toBeLessThan(0.04);
      expect(Math.abs(Math.log2(u * values))).toBeLessThan(0.2);
    });
    expect((learned.definition.prior * ROWS * ENQUIRIES) / MATCHED).toBeCloseTo(1, 1);
    expect(learned.converged).toBe(true);
  });

  it('keeps a level that no match was at away from 0, and the other away from 1', () => {
    const [same, different] = learned.definition.comparisons[4].chances;

    expect(same.m).toBeLessThan(1);
    expect(different.m).toBeGreaterThan(0.0001);
    expect(different.m).toBeLessThan(0.01);
  });

  it('says when it ran out of iterations', async () => {
    expect(await learn({ mostIterations: 2 })).toMatchObject({ converged: false, iterations: 2 });
  });

  it('leaves pinned numbers as written, and gives the other levels what is left over', async () => {
    const { definition } = await learn({ pins: { a: { m: 0.61234 }, b: { u: 0.25 } }, prior: 0.000123456 });

    expect(definition.prior).toBe(0.000123456);
    expect(definition.comparisons[0].chances.map(({ m }) => m)).toEqual([0.61234, 0.388]);
    expect(definition.comparisons[1].chances.map(({ u }) => u)).toEqual([0.25, 0.75]);
    expect(definition.comparisons[2].chances[0].m).toBeCloseTo(0.95, 1);
  });

  it('repeats exactly from a seed, in whatever order the rows come', async () => {
    const shuffled = { left: dice.shuffled(left), right: dice.shuffled(right) };

    expect(await learn({ files: shuffled })).toEqual(learned);
    expect(await learn({ seed: 2 })).not.toEqual(learned);
  });
});
