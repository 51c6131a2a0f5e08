import { describe, expect, it } from 'vitest';
import { blockPairs, recallOf } from '../../../../coordinator/training/blocking/block-pairs.js';
import { chooseBlocker } from '../../../../coordinator/training/blocking/choose-blocker.js';
import { parseBlocker } from '../../../../coordinator/training/blocking/parse-blocker.js';
import { partsOf } from '../../../../coordinator/model/blocking/blocker.js';
import { describeBlocker } from '../../../../coordinator/model/blocking/describe-blocker.js';
import { MOST_HOLDERS, NearestValues } from '../../../../coordinator/model/blocking/nearest-values.js';
import { parseDraft } from '../../../../coordinator/model/parse-model.js';
import { writeModel } from '../../../../coordinator/model/write-model.js';
import { range } from '../../../../core/collections/range.js';
import { Dice } from '../../../support/dice.js';

const HEAD =
  'version: 1\nattributes: { title: { type: text }, brand: { type: text }, price: { type: number } }\n';
const { definition } = parseDraft('model.yaml', HEAD);
const { entity } = definition;
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];

const recordOf = (values) => new Map(Object.entries(values).map(([name, value]) => [name, [value]]));

describe('writing a blocker', () => {
  it('takes short forms or YAML on the command line', () => {
    const short = 'equal:brand+price, shared:title:2, edits:brand, top-k:title:5:words, sorted:price';

    expect(describeBlocker(parseBlocker(short, entity)).split('; ')).toEqual([
      'equal brand and price',
      'title 2 words shared',
      'brand within 1 edit',
      'the 5 nearest in title by words',
      '3 on each side in sorted price',
    ]);
    expect(parseBlocker('{ topK: title }', entity)).toEqual(parseBlocker('top-k:title:10:trigrams', entity));
  });

  it.each([
    ['nearest:title', '"nearest:title" is not a blocker'],
    ['equal:title:2', 'is not a blocker'],
    ['equal:titel', 'Did you mean "title"?'],
    ['top-k:title:0', '"k"'],
    ['top-k:title:3:bigrams', 'cannot go by bigrams'],
    ['shared:price', '"price" is a number'],
    ['{ equal: title, k: 3 }', '"equal" takes no "k"'],
    ['{ equal: title, topK: title }', 'give exactly one of'],
    ['{ rule: { comparator: exact } }', 'must name what it compares'],
  ])('refuses %s', (text, message) => {
    expect(() => parseBlocker(text, entity)).toThrow(message);
  });

  it('saves its recall beside it, and cannot save a function', () => {
    const blocked = {
      ...definition,
      blocker: parseBlocker('equal:brand,top-k:title', entity),
      blockerRecall: 0.99,
    };
    const text = writeModel(blocked, []);

    expect(text).toContain('blocker:\n  recall: 0.99\n  keep:\n    - { equal: brand }\n');
    expect(parseDraft('saved.yaml', text).definition).toMatchObject({
      blocker: blocked.blocker,
      blockerRecall: 0.99,
    });
    const blocker = { kind: 'function', attribute: 'title', keeps: () => true };
    expect(() => writeModel({ ...definition, blocker }, [])).toThrow('is a function');
  });
});

describe('picking values', () => {
  it('sorts numbers by size', () => {
    const right = ['9', '100', '-2', '10.5', '11', '8'].map((price) => recordOf({ price }));

    const [rows] = blockPairs(parseBlocker('sorted:price:1', entity), {
      left: [recordOf({ price: '10' })],
      right,
    });

    expect([...rows]).toEqual([0, 3]);
  });

  it('weighs a word by its rarity, and counts values rather than rows', () => {
    const right = ['red mug', 'red cup', 'red pot', 'old kettle', 'old kettle', 'sofa'].map((title) =>
      recordOf({ title }),
    );
    const passing = (k) => [
      ...blockPairs(parseBlocker(`top-k:title:${k}:words`, entity), {
        left: [recordOf({ title: 'red kettle' })],
        right,
      })[0],
    ];

    expect([1, 2, 9].map(passing)).toEqual([
      [3, 4],
      [1, 3, 4],
      [0, 1, 2, 3, 4],
    ]);
  });

  it('follows a very common word only if there is no rarer one', () => {
    const index = new NearestValues(
      range(0, MOST_HOLDERS + 1).map((number) => `the w${number}`),
      'words',
    );
    const nearest = (value) => index.nearest(value, 2).map((near) => near.value);

    expect(nearest('the w7')).toEqual(['the w7']);
    expect(nearest('the')).toEqual(['the w0', 'the w1']);
  });

  it('refuses a function that keeps more values than a site can be asked for', () => {
    const right = range(0, 1001).map((number) => recordOf({ title: `t${number}` }));
    const blocker = { kind: 'function', attribute: 'title', keeps: () => true };

    expect(() => blockPairs(blocker, { left: [right[0]], right })).toThrow('keeps 1001 values');
  });
});

describe('choosing a blocker', () => {
  /** Row n matches enquiry n. The first 300 matches are known. */
  function products(retitle: (dice: Dice, title: string) => string) {
    const dice = new Dice('products');
    const words = dice.several(400, 400, () => dice.word(LETTERS, 6));
    const rows = dice.several(1500, 1500, () => ({
      title: dice.several(5, 5, () => dice.pick(words)).join(' '),
      brand: dice.pick(words.slice(0, 10)),
    }));
    const left = rows.slice(0, 600).map((row) => recordOf({ ...row, title: retitle(dice, row.title) }));
    const matches = range(0, 600).map((row) => ({ left: row, right: row }));
    return {
      sides: { left, right: rows.map(recordOf) },
      known: matches.slice(0, 300),
      unseen: matches.slice(300),
    };
  }
  const slipped = products((dice, title) => dice.misspelt(title, 1, LETTERS));
  const reworded = products((dice, title) => dice.shuffled(title.split(' ')).slice(1).join(' '));

  it.each([
    ['rules where they suffice', slipped, false, ['rule']],
    ['top-k where they do not', reworded, false, ['top-k']],
    ['only rules for a site that may only be compared with', reworded, true, ['rule']],
  ])(
    'takes %s, and keeps unseen matches at a few candidates each',
    (_, { sides, known, unseen }, compareOnly, kinds) => {
      const { blocker, candidates } = chooseBlocker(entity, sides, known, { compareOnly });

      expect([...new Set(partsOf(blocker).map(({ kind }) => kind))]).toEqual(kinds);
      expect(recallOf(candidates, unseen)).toBeGreaterThanOrEqual(0.995);
      expect(candidates.reduce((sum, rows) => sum + rows.length, 0) / candidates.length).toBeLessThan(21);
      expect(candidates).toEqual(blockPairs(blocker, sides));
    },
  );

  it('takes no notice of the order of rows', () => {
    const { sides, known } = reworded;
    const reversed = { left: sides.left.toReversed(), right: sides.right.toReversed() };
    const moved = known.map(({ left, right }) => ({ left: 599 - left, right: 1499 - right }));

    expect(chooseBlocker(entity, reversed, moved, { compareOnly: false }).blocker).toEqual(
      chooseBlocker(entity, sides, known, { compareOnly: false }).blocker,
    );
  });

  it('gives none without matches, or for a handful of rows', () => {
    const { sides, known } = slipped;
    const few = { ...sides, right: sides.right.slice(0, 5) };

    expect(chooseBlocker(entity, sides, [], { compareOnly: false })).toBeUndefined();
    expect(chooseBlocker(entity, few, known.slice(0, 5), { compareOnly: false })).toBeUndefined();
  });
});
