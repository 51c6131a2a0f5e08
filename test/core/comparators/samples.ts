import fc from 'fast-check';
import type { Comparator } from '../../../core/comparators/comparator.js';
import { OVERLAP_KINDS, SPELLING_KINDS, TOKEN_KINDS } from '../../../core/comparators/kinds.js';
import { NO_FREQUENCIES } from '../../../core/comparators/measures/word-alignment.js';
import { packVectors } from '../../../core/comparators/packed-vectors.js';
import { Dice } from '../../support/dice.js';

type Pair = [string, string];

/** Some comparators, and pairs of values of which many agree by them and many do not. */
export interface Sample {
  name: string;
  comparators: Comparator[];
  pairs: fc.Arbitrary<Pair>;
}

const ALPHABETS = ['ab', 'abcdefgh', 'ab𠀀𠮷'].map((letters) => [...letters]);

function rolled(make: (dice: Dice) => Pair): fc.Arbitrary<Pair> {
  return fc.noBias(fc.integer()).map((seed) => make(new Dice(String(seed))));
}

export const misspellings = rolled((dice) => {
  const alphabet = dice.pick(ALPHABETS);
  const word = dice.word(alphabet, dice.between(1, dice.pick([12, 40])));
  return [word, dice.misspelt(word, dice.between(0, dice.pick([2, 7])), alphabet) || 'a'];
});

/** Each pick is a few spellings, and the second value respells, drops, adds and reorders the first one's. */
function phrases(picks: string[], longest: number): fc.Arbitrary<Pair> {
  const spellings = picks.map((pick) => pick.split('|'));
  return rolled((dice) => {
    const first = dice.several(1, dice.pick([2, longest]), () => dice.pick(spellings));
    const kept = first.filter((_, index) => index === 0 || dice.chance(0.85));
    const second = dice.chance(0.25) ? [...kept, dice.pick(spellings)] : kept;
    const words = new Map(first.map((choices) => [choices, dice.pick(choices)]));
    const respelt = (dice.chance(0.3) ? dice.shuffled(second) : second).map((choices) =>
      dice.chance(0.4) ? dice.pick(choices) : (words.get(choices) ?? choices[0]),
    );
    return [first.map((choices) => words.get(choices)).join(' '), respelt.join(' ')];
  });
}

export const products = phrases(
  'red|reds blue lamp|clamp desk ps|ps4 lx350h|lx350 007|7 12345 the ltd x500|x0500 a1b2 𠮷𠀀 東京 oak pine'.split(
    ' ',
  ),
  14,
);

const names = phrases(
  [
    'john|jon|j|jhon|ojhn',
    'william|bill|w|b',
    'smith|smyth|mith|s|schmidt',
    'catherine|katherine|c|kate',
    'de la|dela|d',
    'li|l',
    '𠮷𠀀|𠮷',
    '3|4',
  ],
  4,
);

const organisations = phrases(
  ['akzo', 'nobel', 'the', 'ltd|limited|gmbh', 'nv|inc', 'gmbh|ltd', 'oak|elm'],
  6,
);

const addresses = phrases(
  [
    '12|012|13',
    '12 high|high 12',
    'street|st',
    'po box 7|box 7|po box 8',
    'flat 2|apt 2|flat 3',
    'mill',
    'the',
  ],
  5,
);

const numbers = rolled((dice) => {
  const scale = dice.pick([0, 1, 1, 2, 7]);
  const base = dice.pick([0n, 0n, 100n, -100n, 10n ** 13n, 10n ** 22n]) + BigInt(dice.between(-12, 12));
  const write = (digits: bigint) => {
    const text = String(digits < 0n ? -digits : digits).padStart(scale + 1, '0');
    return (digits < 0n ? '-' : '') + (scale === 0 ? text : `${text.slice(0, -scale)}.${text.slice(-scale)}`);
  };
  return [write(base), write(base + BigInt(dice.between(-12, 12)))];
});

const dates = rolled((dice) => {
  const part = () => dice.pick(['01', '02', '10', '11', '12']);
  const year = () => dice.pick(['1980', '1981', '1908', '1979', '1983']);
  const [y, m, d] = [year(), part(), part()];
  const other = dice.pick([
    [y, d, m],
    [y, m, part()],
    [y, part(), d],
    [year(), m, d],
    [year(), part(), part()],
  ]);
  const write = (parts: string[]) => parts.slice(0, dice.pick([1, 2, 3, 3, 3, 3])).join('-');
  return [write([y, m, d]), write(other)];
});

export const places = rolled((dice) => {
  const latitude = dice.pick([0, 90, -90, 89.999, 180 * dice.fraction() - 90]);
  const longitude = dice.pick([0, 180, -180, 360 * dice.fraction() - 180]);
  const spread = dice.pick([0.00002, 0.002, 0.002, 1, 170]);
  const near = () => {
    const north = Math.max(-90, Math.min(90, latitude + spread * (dice.fraction() - 0.5)));
    const east = ((longitude + spread * (dice.fraction() - 0.5) + 540) % 360) - 180;
    return `${north.toFixed(6)},${east.toFixed(6)}`;
  };
  return [near(), near()];
});

const plain = (...kinds) => kinds.map((kind) => ({ kind }));
const tolerances = (kind, ...amounts: number[]) => amounts.map((within) => ({ kind, within }));
const overlaps = (settings) =>
  OVERLAP_KINDS.flatMap((kind) =>
    (kind === 'shared' ? [1, 2] : [0.5, 0.75]).map((min) => ({ kind, min, ...settings })),
  );
const frequencies = { documents: 100, tokens: { the: 90, red: 30, lamp: 4 } };
const vectors = packVectors(
  new Map([
    ['oak', Int8Array.of(127, 20)],
    ['pine', Int8Array.of(127, -20)],
    ['red', Int8Array.of(-90, 127)],
  ]),
  2,
);

/** A site can index all of these. */
export const KEYED: Sample[] = [
  {
    name: 'edits',
    comparators: [
      { kind: 'exact' },
      ...([1, 2, 3, 4, 5, 'by-length'] as const).map((max) => ({ kind: 'edit-distance' as const, max })),
    ],
    pairs: misspellings,
  },
  {
    name: 'names',
    comparators: plain(
      ...'letters spaceless sorted-words soundex metaphone double-metaphone nickname initial person-name'.split(
        ' ',
      ),
    ),
    pairs: names,
  },
  { name: 'organisations', comparators: plain('organisation', 'legal-form'), pairs: organisations },
  { name: 'addresses', comparators: plain('address'), pairs: addresses },
  ...TOKEN_KINDS.map((tokens) => ({ name: tokens, comparators: overlaps({ tokens }), pairs: products })),
  {
    name: 'codes without zeros',
    comparators: overlaps({ tokens: 'code', ignoreLeadingZeros: true }),
    pairs: products,
  },
  {
    name: 'numbers',
    comparators: [...tolerances('number', 0.0000005, 0.2, 1, 5), ...tolerances('percent', 0.001, 10, 300)],
    pairs: numbers,
  },
  {
    name: 'dates',
    comparators: [
      ...tolerances('days', 1, 30, 366),
      ...tolerances('years', 0, 1, 3),
      ...plain('date-digit', 'date-swapped', 'date-partial'),
    ],
    pairs: dates,
  },
  {
    name: 'places',
    comparators: [1, 100, 160.9344, 50_000, 9_000_000].map((metres) => ({ kind: 'distance', metres })),
    pairs: places,
  },
];

export const UNKEYED: Sample[] = [
  {
    name: 'spellings',
    comparators: SPELLING_KINDS.flatMap((kind) => [0.7, 0.9].map((min) => ({ kind, min }))),
    pairs: fc.oneof(misspellings, names),
  },
  {
    name: 'loose words',
    comparators: ['substring', 'edit'].flatMap((wordsAgree) => overlaps({ tokens: 'words', wordsAgree })),
    pairs: products,
  },
  {
    name: 'unshared tokens',
    comparators: [
      { kind: 'unshared', max: 0, of: 'either', tokens: 'words' },
      { kind: 'unshared', max: 0, of: 'both', tokens: 'words' },
      { kind: 'unshared', max: 1, of: 'both', tokens: 'words' },
      { kind: 'unshared', max: 0, of: 'either', tokens: 'digit-words' },
      { kind: 'unshared', max: 0, of: 'both', tokens: 'numbers', ignoreLeadingZeros: true },
    ],
    pairs: products,
  },
  {
    name: 'aligned words',
    comparators: [{ frequencies: NO_FREQUENCIES }, { frequencies }, { frequencies, vectors }].flatMap(
      (tables) => [0.7, 0.9].map((min) => ({ kind: 'word-alignment', min, ...tables })),
    ),
    pairs: products,
  },
  { name: 'legal forms', comparators: plain('other-legal-form'), pairs: organisations },
  {
    name: 'what only the coordinator knows',
    comparators: [
      { kind: 'tf-idf', min: 0.5, tokens: 'words', frequencies },
      { kind: 'tf-idf', min: 0.9, tokens: 'words', frequencies },
      { kind: 'tf-idf', min: 0.7, tokens: 'code', ignoreLeadingZeros: true, frequencies },
      { kind: 'nickname', groups: [['red', 'reds', 'blue']] },
      { kind: 'prepared', steps: ['sort-words'], comparator: { kind: 'exact' } },
      { kind: 'prepared', steps: ['sort-words'], comparator: { kind: 'edit-distance', max: 2 } },
      { kind: 'prepared', steps: [{ keep: '[0-9]+' }, { drop: ['7'] }], comparator: { kind: 'exact' } },
    ],
    pairs: products,
  },
];

export const SAMPLES = [...KEYED, ...UNKEYED];
export const EVERY_COMPARATOR = SAMPLES.flatMap(({ comparators }) => comparators);

/** The same pairs on every run. */
export function draw(pairs: fc.Arbitrary<Pair>, count: number): Pair[] {
  return fc.sample(pairs, { numRuns: count, seed: 1 });
}
