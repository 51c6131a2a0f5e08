import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planColumns } from '../../../../coordinator/link/columns/plan.js';
import { surveySides } from '../../../../coordinator/link/columns/sides.js';
import { downSample } from '../../../../coordinator/training/labels/down-sample.js';
import { openFeatureCache } from '../../../../coordinator/training/features/feature-cache.js';
import { makeExamples } from '../../../../coordinator/training/labels/make-examples.js';
import { NonMatchSampler } from '../../../../coordinator/training/labels/sample-non-matches.js';
import { stratifiedSplit } from '../../../../coordinator/training/labels/split.js';
import { range } from '../../../../core/collections/range.js';
import { wordSlip } from '../../../../core/synthetic/noise.js';
import { Random } from '../../../../core/synthetic/random.js';
import { tableOfRecords } from '../../../../core/tables/record-table.js';
import { workspace } from '../../../support/command.js';

const named = (names: string[]) => names.map((name) => new Map([['name', [name]]]));
const keyOf = ({ left, right }: { left: number; right: number }) => `${left}-${right}`;

describe('a split', () => {
  it('holds out the share of each kind, the same for one seed and not for another', () => {
    const pairs = range(0, 110).map((number) => ({ number, isMatch: number < 10 }));
    const { rest, heldOut } = stratifiedSplit(pairs, 0.3, new Random(1));

    expect([heldOut.length, heldOut.filter(({ isMatch }) => isMatch).length]).toEqual([33, 3]);
    expect(new Set([...rest, ...heldOut]).size).toBe(110);
    expect(stratifiedSplit(pairs, 0.3, new Random(1)).heldOut).toEqual(heldOut);
    expect(stratifiedSplit(pairs, 0.3, new Random(2)).heldOut).not.toEqual(heldOut);
  });
});

describe('sampled non-matches', () => {
  it('are never a listed match, one implied through shared ends, or a copy of one', async () => {
    const sides = { left: named(['a', 'b']), right: named(['p', 'q', 'p', 'r', 's']) };
    const matches = [
      { left: 0, right: 0 },
      { left: 1, right: 0 },
      { left: 1, right: 1 },
    ];

    const { pairs } = await new NonMatchSampler(sides, matches, undefined, new Random(1)).sample(
      [0, 1],
      3,
      0.9,
    );

    expect(pairs.map(keyOf).sort()).toEqual(['0-3', '0-4', '1-3', '1-4']);
  });

  it('make up the stated share, are mostly candidates, and stand in for removed matches', async () => {
    const side = (count: number, word: string) => ({
      written: [],
      records: range(0, count).map(
        (row) =>
          new Map([
            ['name', [`${word}${row}`]],
            ['group', [`g${row % 20}`]],
          ]),
      ),
    });
    const { examples, sampling } = await makeExamples(
      { entity: { name: 'thing', attributes: [] }, columns: {} },
      {
        held: { left: side(60, 'ours'), right: side(400, 'theirs') },
        pairs: range(0, 50).map((row) => ({ left: row, right: row, isMatch: true })),
        validation: [],
        areTables: true,
        sample: undefined,
      },
      {
        nonMatches: 0.8,
        absent: 0.25,
        sample: 40,
        blocker: {
          kind: 'rule',
          condition: { kind: 'compare', attribute: 'group', against: 'group', comparator: { kind: 'exact' } },
        },
      },
      new Random(1),
    );

    const nonMatches = examples.pairs.filter(({ isMatch }) => !isMatch);
    expect([examples.removed.length, examples.pairs.length, nonMatches.length]).toEqual([10, 150, 120]);
    expect(new Set([...examples.pairs, ...examples.removed].map(keyOf)).size).toBe(160);
    expect(nonMatches.filter(({ left, right }) => left % 20 === right % 20).length).toBeGreaterThanOrEqual(
      108,
    );
    expect(nonMatches.every(({ left }) => left < 50)).toBe(true);
    expect(nonMatches.some(({ left }) => left === examples.removed[0]?.left)).toBe(true);
    expect(sampling).toMatchObject({ enquiries: 40, unusedEnquiries: 10 });
    expect(sampling?.shareOfCandidates).toBeCloseTo(108 / (40 * 19));
  });
});

describe('down-sampling', () => {
  it('keeps the labelled rows and their rivals', async () => {
    const titled = (titles: string[]) => titles.map((title) => ({ title }));
    const tables = {
      left: tableOfRecords('left', titled(range(0, 50).map((row) => `item code${row} new`))),
      right: tableOfRecords('right', titled(range(0, 1500).map((row) => `item code${row % 500} lot${row}`))),
    };
    const plan = await planColumns(tables, {
      map: [{ left: 'title', right: 'title' }],
      ignore: [],
      types: [],
    });
    const { files } = await surveySides(tables, plan, {}, () => undefined);
    const pairs = [7, 30].map((row) => ({ left: row, right: row + 1000 }));

    const kept = await downSample(files, pairs, 4, new Random(1));

    expect([kept?.left.size, kept?.right.size]).toEqual([4, 20]);
    expect([...(kept?.left ?? [])]).toEqual(expect.arrayContaining([7, 30]));
    expect([...(kept?.right ?? [])]).toEqual(expect.arrayContaining([7, 507, 1007, 30, 530, 1030]));
    expect(await downSample(files, pairs, 300, new Random(1))).toBeUndefined();
  });
});

describe('noise in words', () => {
  it('abbreviates, cuts, drops, inserts, merges, splits, changes and swaps', () => {
    const random = new Random(1);
    const seen = new Set(range(0, 500).map(() => wordSlip('red ox', random, ['new'])));

    const ofRed = ['r ox', 're ox', 'ox', 'new red ox', 'redox', 're d ox', 'new ox', 'ox red'];
    expect(seen).toEqual(new Set([...ofRed, 'red o', 'red', 'red new ox', 'red ox new', 'red new']));
  });
});

describe('the feature cache', () => {
  it('shares entries between runs, and takes one that is cut short for absent', async () => {
    const folder = join(workspace().folder, 'cache');
    const [one, other] = [
      await openFeatureCache(folder, expect.fail),
      await openFeatureCache(folder, expect.fail),
    ];

    one.write('../key', Uint8Array.of(1, 2, 3));
    other.write('../key', Uint8Array.of(1, 2, 3));
    expect(other.read('../key')).toEqual(Uint8Array.of(1, 2, 3));
    expect(other.read('another')).toBeUndefined();

    const [entry = '', ...others] = readdirSync(folder);
    expect(others).toEqual([]);
    for (const length of [34, 32, 0]) {
      truncateSync(join(folder, entry), length);
      expect(one.read('../key')).toBeUndefined();
    }
  });
});
