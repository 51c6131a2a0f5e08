import { describe, expect, it } from 'vitest';
import { agree, similarity } from '../../../core/comparators/comparator.js';
import { normalise } from '../../../core/values/normalise.js';

function read(type, written: string) {
  const reading = normalise({ name: 'example', type }, written);
  if (reading.kind !== 'value') {
    throw new Error(`"${written}" is ${reading.kind} as a ${type}.`);
  }
  return reading.value;
}

const plain = (kind) => ({ kind });
const overlap = (kind, min, tokens, more = {}) => ({ kind, min, tokens, ...more });
const kept = (pattern, ...more) => ({
  kind: 'prepared',
  steps: [{ keep: pattern }, ...more],
  comparator: plain('exact'),
});
const MILE = 1609.344;

// A comparator, the type of its values, and pairs that agree (~) and that do not (!~).
const EXAMPLES = [
  [plain('exact'), 'surname', ["O'Brien ~ OBRIEN", 'Brien !~ Brian']],
  [plain('letters'), 'text', ['Mc Kay 2 ~ McKay', '12 !~ 12']],
  [
    { kind: 'unshared', max: 0, of: 'either', tokens: 'digit-words' },
    'text',
    ['Canon X500 ~ Canon X500 8GB', 'Canon X500 !~ Canon X600', 'Canon ~ Nikon X600'],
  ],
  [
    { kind: 'unshared', max: 0, of: 'both', tokens: 'numbers' },
    'text',
    ['X500 8GB ~ 8 GB X-500', 'X500 !~ X500 8GB'],
  ],
  [
    overlap('jaccard', 1, 'spaceless-trigrams'),
    'text',
    ['Power Shot ~ PowerShot', 'Power Shot !~ Shot Power'],
  ],
  [plain('spaceless'), 'text', ['LX 350 ~ lx350', 'LX 350 !~ LX 351']],
  [plain('sorted-words'), 'full-name', ['John Doe ~ Doe, John', 'John Doe !~ John John Doe']],
  [{ kind: 'edit-distance', max: 1 }, 'given-name', ['john ~ jon', 'john !~ jonathon']],
  [
    { kind: 'edit-distance', max: 'by-length' },
    'text',
    [
      'john ~ jon',
      'john !~ jonathon',
      'miller !~ millers1',
      'johnson ~ jonsson',
      'abcdefghij !~ abcdefgxyz',
      'abcdefghijk ~ abcdefghxyz',
    ],
  ],
  [
    plain('soundex'),
    'surname',
    ['linden ~ lynden', 'ashcraft ~ asrf', 'tymczak ~ tnsek', 'linden !~ tymczak'],
  ],
  [plain('metaphone'), 'text', ['linden ~ lynden', 'Knight ~ Night', 'linden 1 !~ linden 2']],
  [plain('double-metaphone'), 'surname', ['linden ~ lynden', 'Smith ~ Schmidt', 'Smith !~ Jones']],
  [
    plain('initial'),
    'given-name',
    ['J. ~ John', 'J. R. ~ John Robert', 'J. ~ John Robert', 'J. R. !~ John', 'James !~ John'],
  ],
  [plain('nickname'), 'given-name', ['Bill ~ William', 'Bill Henry ~ William Henry', 'Bill !~ Robert']],
  [
    { kind: 'nickname', groups: [['sasha', 'oleksandr']] },
    'given-name',
    ['Sasha ~ Oleksandr', 'Bill !~ William'],
  ],
  [
    plain('person-name'),
    'full-name',
    [
      'John Doe ~ Doe John',
      'Jon Smith ~ John Smith',
      'J. Smith ~ Smith, John Paul',
      'Bill Gaets ~ Bill Gates',
      'Bill Gates ~ William H. Gates',
      'Francis Smith !~ Frances Smith',
      'John Smith !~ Jane Smith',
      'John A. Smith !~ John Adams',
      'John A. Smith !~ John B. Smith',
      'J. Smyth !~ John Smith',
      'Smith !~ John Smith',
    ],
  ],
  [
    plain('organisation'),
    'organisation',
    [
      'Akzo Nobel N.V. ~ AKZO NOBEL NV',
      'Akzo Nobel Coatings ~ Akzo Nobel Ltd',
      'Acme Motors !~ Acme Electric',
    ],
  ],
  [plain('legal-form'), 'organisation', ['Acme Ltd ~ Apex Limited', 'Acme Ltd !~ Acme GmbH', 'Acme !~ Acme']],
  [
    plain('other-legal-form'),
    'organisation',
    ['Acme Ltd ~ Acme GmbH', 'Acme Ltd !~ Acme Limited', 'Acme Ltd !~ Acme'],
  ],
  [
    plain('address'),
    'address',
    [
      'PO Box 12 ~ P.O. BOX 12',
      'PO Box 12 !~ PO Box 13',
      'PO Box 12 !~ 12 Box Lane',
      '12 High Street ~ High St. 12',
      'Flat 4, 12 High Street ~ 12 High St',
      'Flat 4, 12 High Street !~ 12 High St, Apt 5',
      'Flat 4, 12 High Street !~ 4 High St',
      '12 High Street !~ 12 Mill Street',
      '12 The Avenue !~ 12 The Lane',
      '350 5th Avenue !~ 350 6th Avenue',
    ],
  ],
  [kept('[a-z]+', 'sort-words'), 'address', ['110, Street Red Linden ~ Street Red Linden 110']],
  [
    kept('[0-9]+'),
    'address',
    [
      '110, Street Red Linden ~ Street Red Linden 110',
      '110, Street Red Linden !~ Street Red Linden',
      'Linden !~ Linden',
    ],
  ],
  [plain('exact'), 'phone', ['+0177(818)777-0987 ~ 818-7770987', '(818)777-09876 !~ 818-777-0987']],
  [overlap('jaccard', 0.6, 'words'), 'text', ['a b c d ~ a b c e', 'a b c d !~ a b c e f']],
  [overlap('cosine', 0.5, 'words'), 'text', ['a ~ a b c d', 'a !~ a b c d e']],
  [overlap('containment', 1, 'words'), 'text', ['東京 ~ 東京の大学', 'red lamp !~ red desk fan']],
  [overlap('shared', 1, 'word-pairs'), 'text', ['old red lamp ~ red lamp', 'lamp red !~ red lamp']],
  [
    overlap('shared', 1, 'model-numbers'),
    'text',
    ['Sony PS-LX350H ~ PSLX350H deck', 'DSC-W55 ~ DSCW55', 'Sony 2007 !~ Sony 2007'],
  ],
  [
    overlap('jaccard', 1, 'words', { wordsAgree: 'substring' }),
    'text',
    ['micro soft ~ microscope software', 'micro soft !~ microsoft'],
  ],
  [
    overlap('jaccard', 1, 'words', { wordsAgree: 'edit' }),
    'text',
    ['jon smith ~ smyth john', 'a smith !~ b smith'],
  ],
  [
    { kind: 'number', within: 5 },
    'number',
    ['12 ~ 16', '-2 ~ 3', '-2 !~ 3.001', '9007199254740993 !~ 9007199254740999'],
  ],
  [{ kind: 'number', within: 0.2 }, 'number', ['0.9 ~ 1.1', '0.9 !~ 1.10000000000001']],
  [
    { kind: 'percent', within: 10 },
    'number',
    ['12 !~ 16', '1 ~ 1.1', '-1 ~ -1.1', '0.9 !~ 1', '0 ~ 0', '0 !~ 0.001'],
  ],
  [plain('exact'), 'number', ['1999.0 ~ 1999']],
  [plain('exact'), 'volume', ['cola 1L ~ cola 1000 ml', '1 kg ~ 1 l']],
  [{ kind: 'number', within: 0.01 }, 'volume', ['1 gallon ~ 3785.41 ml', '1 gallon !~ 3785 ml']],
  [
    { kind: 'days', within: 2 },
    'date',
    ['2000-02-28 ~ 2000-03-01', '1999-12-31 ~ 2000-01-02', '2000-02-27 !~ 2000-03-01', '2000 !~ 2000'],
  ],
  [
    { kind: 'years', within: 1 },
    'date',
    ['1980-01-01 ~ 1981-12-31', '1980 ~ 1979-05-05', '1980-12-31 !~ 1982-01-01'],
  ],
  [
    plain('date-digit'),
    'date',
    [
      '1980-02-01 ~ 1930-02-01',
      '1980-02-01 ~ 1908-02-01',
      '1980-12-01 ~ 1981-02-01',
      '1980-02-01 !~ 1980-03-02',
      '1980-02-01 !~ 1089-02-01',
    ],
  ],
  [plain('date-swapped'), 'date', ['1980-02-01 ~ 1980-01-02', '1980-02-01 !~ 1981-01-02']],
  [
    plain('date-partial'),
    'date',
    ['1980 ~ 1980-02-01', '1980-02 ~ 1980-02-01', '1980-03 !~ 1980-02-01', '1980 !~ 1980'],
  ],
  [
    { kind: 'distance', metres: 0.105 * MILE },
    'coordinates',
    ['59.939782, 30.314548 ~ 59.938524, 30.315995'],
  ],
  [
    { kind: 'distance', metres: 0.095 * MILE },
    'coordinates',
    ['59.939782, 30.314548 !~ 59.938524, 30.315995'],
  ],
  [
    { kind: 'distance', metres: 0.255 * MILE },
    'coordinates',
    ['59.939782, 30.314548 ~ 59.936433, 30.317226'],
  ],
  [
    { kind: 'distance', metres: 0.245 * MILE },
    'coordinates',
    ['59.939782, 30.314548 !~ 59.936433, 30.317226'],
  ],
  [
    { kind: 'distance', metres: 250 },
    'coordinates',
    ['-16.5, 179.999 ~ -16.5, -179.999', '89.999, 10 ~ 89.999, -170', '-16.5, 10 !~ 16.5, 10'],
  ],
];

describe('worked examples', () => {
  const cases = EXAMPLES.flatMap(([comparator, type, pairs]) =>
    pairs.map((pair) => [comparator.kind, pair, comparator, type]),
  );

  it.each(cases)('by %s, %s', (_, pair, comparator, type) => {
    const [left, right] = pair.split(/ !?~ /).map((written) => read(type, written));

    expect(agree(comparator, left, right)).toBe(!pair.includes('!~'));
  });

  it.each([
    ['jaro', 'martha', 'marhta', 0.9444],
    ['jaro-winkler', 'martha', 'marhta', 0.9611],
    ['jaro-winkler', 'dwayne', 'duane', 0.84],
    ['jaro-winkler', 'dixon', 'dicksonx', 0.8133],
    ['edit-similarity', 'john', 'jon', 0.75],
    ['needleman-wunsch', 'john', 'jon', 0.75],
    ['smith-waterman', 'smith', 'goldsmiths', 1],
    // From the left 0.961; from the right the mean of 0.961 and 0.
    ['monge-elkan', 'martha', 'marhta li', 0.72075],
  ])('%s puts %j and %j at %d', (kind, left, right, expected) => {
    expect(similarity({ kind, min: 1 }, left, right)).toBeCloseTo(expected, 4);
  });

  it('meets a threshold that a similarity equals exactly', () => {
    expect(agree({ kind: 'jaro-winkler', min: 0.84 }, 'dwayne', 'duane')).toBe(true);
    expect(agree({ kind: 'jaro-winkler', min: 0.841 }, 'dwayne', 'duane')).toBe(false);
  });

  it('reads only the first 256 code points for a measure of spelling', () => {
    const after = (length) => ['a', 'b'].map((end) => '𠮷'.repeat(length) + end);

    expect(agree({ kind: 'smith-waterman', min: 1 }, ...after(255))).toBe(false);
    expect(agree({ kind: 'smith-waterman', min: 1 }, ...after(256))).toBe(true);
  });

  it('puts 12 and 16 at 0.75', () => {
    expect(similarity({ kind: 'number', within: 5 }, '12', '16')).toBe(0.75);
  });

  describe('a code', () => {
    const likeness = (comparator, written) =>
      similarity(comparator, read('code', 'KKL_21AA1019CA.PV'), read('code', written));

    it('ties between two others on its runs', () => {
      expect(likeness(overlap('jaccard', 1, 'code'), '21AA1019CA')).toBe(4 / 6);
      expect(likeness(overlap('jaccard', 1, 'code'), '21KKL1019CA')).toBe(4 / 6);
    });

    it('prefers the one that keeps its order on pairs, with or without leading zeros', () => {
      const pairs = overlap('jaccard', 1, 'code-pairs', { ignoreLeadingZeros: true });

      expect(likeness(pairs, '21AA1019CA')).toBe(7 / 11);
      expect(likeness(pairs, '000021AA1019CA')).toBe(7 / 11);
      expect(likeness(pairs, '21KKL1019CA')).toBe(5 / 13);
    });

    it('prefers the one that shares its rarer run when runs are weighted', () => {
      const weighted = overlap('tf-idf', 1, 'code', {
        frequencies: { documents: 99, tokens: { kkl: 90, aa: 2 } },
      });

      expect(likeness(weighted, '21AA1019CA')).toBeGreaterThan(likeness(weighted, '21KKL1019CA'));
    });
  });
});
