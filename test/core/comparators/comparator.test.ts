import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  agree,
  agreesWith,
  comparatorKey,
  describeComparator,
  implies,
  similarity,
  typesFor,
} from '../../../core/comparators/comparator.js';
import { keyScheme, probeKeys, storedKeys } from '../../../core/comparators/keys/keys.js';
import { COMPARATOR_KINDS } from '../../../core/comparators/kinds.js';
import { draw, EVERY_COMPARATOR, products, SAMPLES } from './samples.js';

function isConsistent(comparator, left: string, right: string) {
  const agreesWithLeft = agreesWith(comparator, left);
  const backwards = agree(comparator, right, left);
  const degree = similarity(comparator, left, right);
  // Asking about another value in between would expose a memory that outlives its pair.
  agreesWithLeft(left);
  return (
    agreesWithLeft(right) === backwards &&
    agree(comparator, left, right) === backwards &&
    degree === similarity(comparator, right, left) &&
    degree >= 0 &&
    degree <= 1
  );
}

describe('every comparator', () => {
  it('is among the samples', () => {
    expect(new Set(EVERY_COMPARATOR.map(({ kind }) => kind))).toEqual(
      new Set([...COMPARATOR_KINDS, 'prepared']),
    );
  });

  it.each(SAMPLES)('is symmetric, however it is asked: $name', ({ comparators, pairs }) => {
    const alike = draw(pairs, 150);
    const drawn = [...alike, ...alike.slice(0, 30).map(([left], index) => [left, alike.at(-index - 1)[1]])];

    for (const comparator of comparators) {
      const agreeing = drawn.filter((pair) => agree(comparator, ...pair)).length;

      expect(
        drawn.filter((pair) => !isConsistent(comparator, ...pair)),
        comparatorKey(comparator),
      ).toEqual([]);
      expect(agreeing, comparatorKey(comparator)).toBeGreaterThan(3);
      expect(agreeing, comparatorKey(comparator)).toBeLessThan(drawn.length);
    }
  });

  it('takes text that no normalisation would give', () => {
    const odd = [
      '',
      ' ',
      '\ud800',
      '-',
      '1e999',
      '9'.repeat(400),
      '0000-00-00',
      '91,181',
      'constructor',
      '\\1',
    ];
    const any = fc.sample(fc.string({ unit: 'binary' }), { numRuns: 4, seed: 1 });
    const values = [...odd, ...any];

    const wrong = EVERY_COMPARATOR.flatMap((comparator) =>
      values
        .flatMap((left, index) => [
          [left, left],
          [left, values.at(index - 1)],
        ])
        .filter(([left, right]) => !isConsistent(comparator, left, right))
        .map((pair) => ({ comparator, pair })),
    );

    expect(wrong).toEqual([]);
  });

  it('compares and finds the longest values', () => {
    const long = Array.from({ length: 2000 }, (_, index) => (index * 7919).toString(36))
      .join(' ')
      .slice(0, 8192);
    const oneOfEachKind = [...new Map(EVERY_COMPARATOR.map((one) => [one.kind, one])).values()];

    for (const comparator of oneOfEachKind) {
      const scheme = keyScheme(3, 'text', [comparator]);
      const stored = new Set(storedKeys(scheme, long));
      const isFound = probeKeys(scheme, comparator, long, () => 0)?.some((key) => stored.has(key)) ?? true;

      expect(isConsistent(comparator, long, `𠮷${long.slice(2)}`), comparator.kind).toBe(true);
      expect(isFound || !agree(comparator, long, long), comparator.kind).toBe(true);
    }
  });

  it('has a key of its own', () => {
    expect(new Set(EVERY_COMPARATOR.map(comparatorKey)).size).toBe(EVERY_COMPARATOR.length);
  });
});

describe('implies', () => {
  const overlaps = EVERY_COMPARATOR.filter((comparator) => ['words', 'code'].includes(comparator.tokens));

  it.each([
    ...SAMPLES.filter(({ comparators }) => comparators[0].kind !== 'jaccard'),
    { name: 'tokens', comparators: overlaps, pairs: products },
  ])('is never wrong: $name', ({ comparators, pairs }) => {
    const all = [{ kind: 'exact' }, ...comparators];
    let tried = 0;

    const sound = fc.property(pairs, ([value, other]) => {
      const agreeing = all.filter((comparator) => agree(comparator, value, other));
      const failing = all.filter((comparator) => !agreeing.includes(comparator));
      tried += agreeing.length > 0 && failing.length > 0 ? 1 : 0;
      return agreeing.every((strict) => failing.every((loose) => !implies(strict, loose, value)));
    });

    fc.assert(sound, { numRuns: 300, seed: 1 });
    expect(tried).toBeGreaterThan(20);
  });

  const edits = (max) => ({ kind: 'edit-distance', max });
  const words = (kind, min, more = {}) => ({ kind, min, tokens: 'words', ...more });

  it.each([
    [{ kind: 'exact' }, { kind: 'soundex' }, 'lee', true],
    [{ kind: 'exact' }, { kind: 'legal-form' }, 'akzo', false],
    [edits(1), edits(2), 'lee', true],
    [edits(1), edits('by-length'), 'lee', true],
    [edits('by-length'), edits(1), 'miller', true],
    [edits('by-length'), edits(1), 'millers', false],
    [edits(2), edits('by-length'), 'johnston', false],
    [edits(2), edits('by-length'), 'johnstone', true],
    [{ kind: 'jaro', min: 0.9 }, { kind: 'jaro-winkler', min: 0.9 }, 'lee', true],
    [words('jaccard', 0.8), words('containment', 0.5, { wordsAgree: 'edit' }), 'lee', true],
    [words('cosine', 0.1), words('shared', 1), 'lee', true],
    [{ kind: 'days', within: 1 }, { kind: 'days', within: 7 }, '1980-02-01', true],
    [{ kind: 'distance', metres: 10 }, { kind: 'distance', metres: 20 }, '0,0', true],
    [{ kind: 'address' }, { kind: 'address' }, '12 high st', true],
  ])('from %j to %j for %j is %j', (strict, loose, value, expected) => {
    expect(implies(strict, loose, value)).toBe(expected);
  });
});

describe('comparatorKey', () => {
  it('ignores the order of settings and of tables, and settings that are off', () => {
    const one = {
      kind: 'tf-idf',
      min: 0.5,
      tokens: 'words',
      frequencies: { documents: 9, tokens: { a: 1, b: 2 } },
    };
    const same = {
      frequencies: { tokens: { b: 2, a: 1 }, documents: 9 },
      ignoreLeadingZeros: false,
      tokens: 'words',
      min: 0.5,
      kind: 'tf-idf',
    };
    const other = { ...one, frequencies: { documents: 9, tokens: { a: 1, b: 3 } } };

    expect(comparatorKey(same)).toBe(comparatorKey(one));
    expect(comparatorKey(other)).not.toBe(comparatorKey(one));
  });
});

describe('describeComparator', () => {
  it.each([
    [{ kind: 'edit-distance', max: 1 }, 'within 1 edit'],
    [{ kind: 'jaccard', min: 0.8, tokens: 'words' }, '80 % of words shared'],
    [{ kind: 'shared', min: 2, tokens: 'words', wordsAgree: 'edit' }, '2 words shared, allowing typos'],
    [{ kind: 'distance', metres: 5000 }, 'within 5 km'],
    [
      { kind: 'prepared', steps: ['stem', { drop: ['secret'] }], comparator: { kind: 'exact' } },
      'exact after stem, drop',
    ],
  ])('describes %j as %j', (comparator, description) => {
    expect(describeComparator(comparator)).toBe(description);
  });
});

describe('typesFor', () => {
  it('keeps measures of text and of quantity apart', () => {
    expect(typesFor({ kind: 'percent', within: 5 })).toEqual(['number', 'volume']);
    expect(typesFor({ kind: 'soundex' })).toContain('surname');
    expect(typesFor({ kind: 'soundex' })).not.toContain('date');
  });
});
