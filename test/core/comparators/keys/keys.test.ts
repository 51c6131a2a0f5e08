import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { agree, comparatorKey } from '../../../../core/comparators/comparator.js';
import {
  exactKey,
  identifyingKeys,
  keyScheme,
  probeKeys,
  storedKeys,
  wantsFrequencies,
} from '../../../../core/comparators/keys/keys.js';
import { EVERY_COMPARATOR, KEYED, UNKEYED } from '../samples.js';

const ALL_ALIKE = () => 0;

function isProposed(comparator, sought: string, stored: string, frequencyOf: (key) => number = ALL_ALIKE) {
  const scheme = keyScheme(3, 'text', [comparator]);
  const keys = storedKeys(scheme, stored);
  return probeKeys(scheme, comparator, sought, frequencyOf).some((key) => keys.includes(key));
}

describe('index keys', () => {
  it.each(KEYED)(
    'are shared by values that agree, in any scheme that serves: $name',
    ({ comparators, pairs }) => {
      const agreeing = new Map(comparators.map((comparator) => [comparator, 0]));
      const schemes = fc
        .tuple(fc.constantFrom('text', 'date'), fc.subarray(comparators, { minLength: 1 }))
        .map(([type, indexed]) => ({ indexed, scheme: keyScheme(3, type, indexed) }));

      const promise = fc.property(
        pairs,
        schemes,
        fc.integer(),
        ([stored, sought], { indexed, scheme }, seed) => {
          const keys = new Set(storedKeys(scheme, stored));
          return (
            identifyingKeys(scheme, stored).every((key) => keys.has(key)) &&
            comparators.every((comparator) => {
              if (!agree(comparator, stored, sought)) {
                return true;
              }
              const probe = probeKeys(scheme, comparator, sought, (key) => Math.imul(key, seed) >>> 28);
              if (probe === undefined) {
                return !indexed.includes(comparator);
              }
              agreeing.set(comparator, agreeing.get(comparator) + 1);
              return probe.some((key) => keys.has(key));
            })
          );
        },
      );

      fc.assert(promise, { numRuns: comparators[1]?.tokens === undefined ? 1000 : 200, seed: 1 });
      expect([...agreeing].filter(([, count]) => count < 15)).toEqual([]);
    },
  );

  it('do not exist for the other comparators', () => {
    const scheme = keyScheme(3, 'text', EVERY_COMPARATOR);
    const others = [...UNKEYED.flatMap(({ comparators }) => comparators), { kind: 'edit-distance', max: 6 }];

    expect(others.filter((other) => probeKeys(scheme, other, 'red', ALL_ALIKE) !== undefined)).toEqual([]);
  });

  it.each([
    [
      { kind: 'edit-distance', max: 'by-length' },
      { kind: 'edit-distance', max: 2 },
    ],
    [
      { kind: 'edit-distance', max: 4 },
      { kind: 'edit-distance', max: 'by-length' },
    ],
    [
      { kind: 'number', within: 1 },
      { kind: 'number', within: 2 },
    ],
    [
      { kind: 'number', within: 5 },
      { kind: 'percent', within: 2 },
    ],
    [
      { kind: 'shared', min: 1, tokens: 'words' },
      { kind: 'shared', min: 1, tokens: 'code' },
    ],
    [{ kind: 'soundex' }, { kind: 'metaphone' }],
  ])('for %j do not serve %j', (indexed, sought) => {
    expect(probeKeys(keyScheme(3, 'text', [indexed]), sought, '12', ALL_ALIKE)).toBeUndefined();
  });

  it.each([
    [{ kind: 'person-name' }, 'john smith', 'john baker'],
    [{ kind: 'initial' }, 'john', 'james'],
    [{ kind: 'address' }, '12 high street', '13 high street'],
    [{ kind: 'address' }, '12 high street', '12 mill street'],
    [{ kind: 'date-partial' }, '1980-02-01', '1980-02-02'],
    [{ kind: 'date-digit' }, '1980-02-01', '1980-03-02'],
    [{ kind: 'years', within: 1 }, '1980', '1982'],
    [{ kind: 'number', within: 5 }, '-1', '11'],
    [{ kind: 'percent', within: 10 }, '100', '-100'],
    [{ kind: 'distance', metres: 100 }, '50,179.999', '50.004,179.999'],
    [{ kind: 'jaccard', min: 0.5, tokens: 'words' }, 'a b c d e', 'a'],
  ])('for %j do not lead from %j to %j', (comparator, sought, stored) => {
    expect(isProposed(comparator, sought, stored)).toBe(false);
  });

  it('pass over a common token that the threshold can spare', () => {
    const jaccard = { kind: 'jaccard', min: 0.6, tokens: 'words' } as const;
    const common = storedKeys(keyScheme(3, 'text', [jaccard]), 'the old mill');

    expect(isProposed(jaccard, 'the red lion', 'the old mill', (key) => (common.includes(key) ? 9 : 1))).toBe(
      false,
    );
    expect(isProposed(jaccard, 'the red lion', 'the old mill', (key) => (common.includes(key) ? 1 : 9))).toBe(
      true,
    );
  });
});

describe('keyScheme', () => {
  it('is the same plain JSON for the same needs', () => {
    const scheme = keyScheme(3, 'text', EVERY_COMPARATOR);
    const keyed = KEYED.flatMap(({ comparators }) => comparators);
    const fewer = keyed.filter((comparator) => !comparatorKey(comparator).includes('cosine'));

    expect(JSON.stringify(keyScheme(3, 'text', fewer.toReversed()))).toBe(JSON.stringify(scheme));
    expect(JSON.parse(JSON.stringify(scheme))).toStrictEqual(scheme);
  });

  it('stores only the exact key if nothing more is indexed', () => {
    expect(storedKeys(keyScheme(3, 'text', [{ kind: 'jaro', min: 0.9 }]), 'lee')).toEqual([
      exactKey(3, 'lee'),
    ]);
  });

  it('wants frequencies for tokens alone', () => {
    expect(wantsFrequencies(keyScheme(3, 'text', [{ kind: 'organisation' }]))).toBe(true);
    expect(wantsFrequencies(keyScheme(3, 'text', [{ kind: 'address' }]))).toBe(false);
  });
});
