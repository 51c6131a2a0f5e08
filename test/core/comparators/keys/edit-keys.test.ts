import { describe, expect, it } from 'vitest';
import { exactKey, keyScheme, probeKeys, storedKeys } from '../../../../core/comparators/keys/keys.js';
import { Dice } from '../../../support/dice.js';
import { textbookDistance } from '../../../support/textbook-distance.js';

const ALPHABETS = ['ab', 'abc', 'abcdefghijklmnop', 'a𠀀𠀁𠮷'].map((letters) => [...letters]);
const SCHEMES = [1, 2, 3, 4, 5].flatMap((depth) =>
  (['text', 'date'] as const).map((type) => ({ depth, type })),
);

function within(max) {
  return max === 0 ? ({ kind: 'exact' } as const) : ({ kind: 'edit-distance', max } as const);
}

function editScheme(salt: number, type, max) {
  return keyScheme(salt, type, [within(max)]);
}

function shareKey(scheme, stored: string, sought: string, max) {
  const keys = new Set(storedKeys(scheme, stored));
  return probeKeys(scheme, within(max), sought, () => 0).some((key) => keys.has(key));
}

describe('edit keys', () => {
  it.each(SCHEMES)(
    'are shared by $type values within the edits sought, at depth $depth',
    ({ depth, type }) => {
      const seed = `keys ${type} ${depth}`;
      const dice = new Dice(seed);
      const scheme = editScheme(7, type, depth);
      const lost = [];
      let atFullDepth = 0;

      for (let length = 1; length <= 40; length++) {
        for (let trial = 0; trial < 60; trial++) {
          const alphabet = dice.pick(ALPHABETS);
          const stored = dice.word(alphabet, length);
          const sought = dice.misspelt(stored, dice.chance(0.6) ? depth : dice.between(0, depth), alphabet);
          const distance = textbookDistance(stored, sought);
          atFullDepth += distance === depth ? 1 : 0;
          for (let edits = distance; edits <= depth; edits++) {
            if (!shareKey(scheme, stored, sought, edits)) {
              lost.push({ stored, sought, edits });
            }
          }
        }
      }

      expect(lost.slice(0, 5), `seed "${seed}"`).toEqual([]);
      expect(atFullDepth).toBeGreaterThan(100);
    },
  );

  it.each(SCHEMES)('are seldom shared by unrelated $type values, at depth $depth', ({ depth, type }) => {
    const dice = new Dice('unrelated');
    const word = () => dice.word(ALPHABETS[2], 30);

    const shared = dice.several(100, 100, () => shareKey(editScheme(7, type, depth), word(), word(), depth));

    expect(shared.filter(Boolean).length, 'seed "unrelated"').toBeLessThan(5);
  });

  it.each([
    { length: 6, max: 'by-length' },
    { length: 9, max: 'by-length' },
    { length: 12, max: 1 },
    { length: 24, max: 1 },
  ])('stay sharp when indexed by length, for $length letters sought within $max', ({ length, max }) => {
    const dice = new Dice('sharp');
    const scheme = editScheme(7, 'text', 'by-length');
    const word = () => dice.word([...'abcdef'], length);

    const shared = dice.several(300, 300, () => shareKey(scheme, word(), word(), max));

    expect(shared.filter(Boolean).length, 'seed "sharp"').toBeLessThan(6);
  });

  it('keep attributes apart', () => {
    for (const value of ['lee', 'a rather long street name']) {
      const own = storedKeys(editScheme(1, 'text', 2), value);

      expect(storedKeys(editScheme(2, 'text', 2), value).filter((key) => own.includes(key))).toEqual([]);
    }
  });
});

// Sites store these numbers, so a change to any of them needs a new index format. They were worked out by a
// separate implementation of the hash.
describe('the stored form of keys', () => {
  const keysOf = (depth: number, value: string) => new Set(storedKeys(editScheme(1, 'text', depth), value));

  it('is fixed for an exact value', () => {
    expect(exactKey(0, 'smith')).toBe(1113883591);
    expect(exactKey(3, '𠮷田')).toBe(-921340275);
  });

  it('is fixed for the deletions lee, ee and le', () => {
    expect(keysOf(1, 'lee')).toEqual(new Set([-1575668518, 1490724857, -2028251789]));
  });

  it('is fixed for pairs of the segments abc, efg and ijk', () => {
    expect(keysOf(1, 'abcdefghijk')).toEqual(new Set([-13725483, -1285466226, 1532201527]));
  });

  it('is fixed for the single segments ab, de, gh and jk', () => {
    expect(keysOf(3, 'abcdefghijk')).toEqual(new Set([-741233309, 821372577, -1977492968, 356887963]));
  });
});
