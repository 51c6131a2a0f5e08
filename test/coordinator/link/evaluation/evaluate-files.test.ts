import { describe, expect, it } from 'vitest';
import { evaluateFiles } from '../../../../coordinator/link/evaluation/evaluate-files.js';
import { badInputLike, fileOf } from '../../../core/tables/sample-files.js';

const HEADER = 'left_id,right_id,decision,probability,weight\n';
const ROWS = `a1,b1,match,0.999,30
a2,b9,match,0.97,15
a3,b3,match,0.99,20
a4,b8,match,0.98,18
a5,b5,possible,0.9,13
a6,b7,possible,0.6,11
a7,b7,non-match,0.1,4
`;
const LINKS = HEADER + ROWS;
const TRUTH = 'a,b\na1,b1\na3,b3\na5,b5\na7,b7\na8,b8\n';

async function run(links: string, truth: string, options = {}) {
  const warnings = [];
  const report = await evaluateFiles({
    links: { path: fileOf(links), format: {} },
    truth: { path: fileOf(truth), format: {} },
    complete: false,
    errors: 10,
    warn: (message) => warnings.push(message),
    ...options,
  });
  return { ...report, warnings: warnings.join('\n') };
}

describe('an evaluation', () => {
  it('measures the matches, and again with the possible ones', async () => {
    expect(await run(LINKS, TRUTH)).toMatchObject({
      precision: 2 / 4,
      recall: 2 / 5,
      f1: 4 / 9,
      withPossible: { precision: 3 / 6, recall: 3 / 5, f1: 6 / 11 },
      bestThreshold: { weight: 4, probability: 0.1, f1: 8 / 12 },
      warnings: '',
    });
  });

  it('lists the worst errors first', async () => {
    expect((await run(LINKS, TRUTH, { errors: 2 })).errors).toMatchObject({
      falseMatches: [{ leftId: 'a4' }, { leftId: 'a2' }],
      missed: [
        { leftId: 'a8', decision: 'not reported', weight: null },
        { leftId: 'a7', decision: 'non-match', weight: 4 },
      ],
    });
  });

  it('puts no threshold between links of equal weight', async () => {
    const { bestThreshold } = await run(`${HEADER}a1,b1,match,1,9\na2,b2,match,1,9\n`, 'a,b\na1,b1\n');

    expect(bestThreshold).toMatchObject({ weight: 9, f1: 2 / 3 });
  });

  it('judges only the pairs of a labelled sample, unless told that it is complete', async () => {
    const sample = 'a,b,label\na1,b1,1\na2,b9,0\na9,b9,0\n';

    expect(await run(LINKS, sample)).toMatchObject({ precision: 1 / 2, recall: 1, links: { notJudged: 4 } });
    expect(await run(LINKS, sample, { complete: true })).toMatchObject({
      precision: 1 / 4,
      links: { notJudged: 0 },
    });
  });

  it.each([
    ['have lost their header', ROWS],
    ['repeat their rows', LINKS + ROWS],
    ['have decimal commas', LINKS.replaceAll(',', ';').replaceAll('.', ',')],
  ])('reads links that %s', async (_, links) => {
    expect(await run(links, TRUTH)).toMatchObject({
      f1: 4 / 9,
      bestThreshold: { weight: 4, probability: 0.1 },
    });
  });

  it('takes a bare list of pairs as matches', async () => {
    expect(await run('a1,b1\na2,b9\n', TRUTH)).toMatchObject({ precision: 1 / 2, bestThreshold: null });
  });

  it('finds an id behind its spreadsheet guard', async () => {
    const links = `${HEADER}'=a,''@b,match,1,9\n`;

    expect((await run(links, "left_id,right_id\n=a,'@b\n")).f1).toBe(1);
    expect((await run(links, links)).f1).toBe(1);
  });

  it('swaps a truth that is in the other order, and says so', async () => {
    expect(await run(LINKS, TRUTH.replace(/(\w+),(\w+)/g, '$2,$1'))).toMatchObject({
      f1: 4 / 9,
      truth: { swapped: true },
      warnings: expect.stringContaining('in the other order'),
    });
  });

  it('does not swap for a pair that fits the other way by chance', async () => {
    expect((await run('1,1\n2,2\n3,4\n', '1,1\n2,2\n4,3\n')).truth.swapped).toBe(false);
  });

  it('warns when the files have no id in common', async () => {
    expect((await run(LINKS, 'a,b\n1,b1\n')).warnings).toMatch(/no left id in common.*"a1".*"1"/);
  });

  it('keeps 007 apart from 7, and warns that they look alike', async () => {
    expect(await run('007,1\n8,2\n', '7,1\n8,2\n')).toMatchObject({
      f1: 1 / 2,
      warnings: expect.stringContaining('"7", "1" for "007", "1"'),
    });
  });

  it('warns of a placeholder where an id should be', async () => {
    expect((await run(LINKS, `${TRUTH}a9,#N/A\n`)).warnings).toContain('"#N/A" on line 7 is read as an id');
  });

  it('has no precision without links', async () => {
    expect(await run(HEADER, TRUTH)).toMatchObject({ precision: null, recall: 0, f1: 0, warnings: '' });
  });

  it.each([
    ['an unknown decision', `${HEADER}a1,b1,maybe,1,9\n`, TRUTH, /:2: "maybe" is not a decision/],
    ['a weight that is no number', `${HEADER}a1,b1,match,1,high\n`, TRUTH, /:2: the weight "high"/],
    ['two decisions on a pair', `${LINKS}a1,b1,possible,1,9\n`, TRUTH, /on line 2 and "possible" on line 9/],
    ['a truth without pairs', LINKS, 'a,b\n', /lists no pair/],
  ])('refuses %s', async (_, links, truth, message) => {
    await expect(run(links, truth)).rejects.toMatchObject(badInputLike(message));
  });
});
