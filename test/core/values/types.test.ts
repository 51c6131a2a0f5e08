import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type Attribute, ATTRIBUTE_TYPES, type AttributeType } from '../../../core/values/entity-type.js';
import { normalise } from '../../../core/values/normalise.js';
import { PLAIN_STEPS } from '../../../core/values/preparation-step.js';

/** The value, or else the kind of reading in brackets. */
function read(type: AttributeType, written: string, settings: Partial<Attribute> = {}) {
  const reading = normalise({ name: 'any', type, ...settings }, written);
  return reading.kind === 'value' ? reading.value : `(${reading.kind})`;
}

const MISSING = '(missing)';
const UNREADABLE = '(unreadable)';

function readsEach(type: AttributeType, examples: Record<string, string[]>, settings?: Partial<Attribute>) {
  it.each(Object.entries(examples))('reads every spelling of %s alike', (expected, spellings) => {
    const readings = spellings.map((written) => [written, read(type, written, settings)]);
    expect(readings).toEqual(spellings.map((written) => [written, expected]));
  });
}

describe.each(['given-name', 'surname', 'full-name'] as const)('the type %s', (type) => {
  readsEach(type, {
    obrien: ["O'Brien", 'O’Brien', 'OʼBrien', 'O`Brien', 'O´Brien', 'OBRIEN'],
    'smith jones': ['Smith-Jones', 'Smith‑Jones', 'smith  jones', 'Smith\0Jones\0'],
    jose: ['Jos\u00e9', 'Jose\u0301', 'JOSÉ', 'Jose'],
    王小明: ['王小明'],
    иванов: ['Иванов'],
    محمد: ['محمد'],
    null: ['Null'],
    na: ['Na'],
    [MISSING]: ['', ' ', '\0', "'", 'NULL', 'NA', 'N/A', 'Unknown', 'None', '(not known)'],
  });

  it('keeps accents on request, composed or decomposed', () => {
    const spellings = ['Søren D’Andr\u00e9', 'SØREN DANDRE\u0301'];

    expect(spellings.map((name) => read(type, name, { keepAccents: true }))).toEqual([
      'søren dandr\u00e9',
      'søren dandr\u00e9',
    ]);
  });

  it('takes NULL for a name when the attribute lists its own placeholders', () => {
    expect(read(type, 'NULL', { placeholders: ['?'] })).toBe('null');
    expect(read(type, 'None', { placeholders: ['?'] })).toBe('none');
    expect(read(type, 'Null', { placeholders: ['null'] })).toBe('null');
  });
});

describe('the type organisation', () => {
  readsEach('organisation', {
    'akzo nobel nv': ['Akzo Nobel N.V.', 'AKZO NOBEL NV', 'Akzo-Nobel, N. V.'],
    'macys and co': ["Macy's & Co.", 'Macys and Co', 'Macy’s&Co'],
    'fiat spa': ['Fiat S.p.A.'],
    'amazon com': ['Amazon.com'],
    'jp morgan': ['J.P.Morgan', 'J. P. Morgan'],
  });
});

describe('the type address', () => {
  readsEach('address', {
    'po box 12': ['PO Box 12', 'P.O. BOX 12', 'P.O.Box 12'],
    '1 st johns rd': ["1 St. John's Rd."],
    [MISSING]: ['No fixed abode'],
  });
});

describe('the type postcode', () => {
  readsEach('postcode', {
    sw1a1aa: ['SW1A 1AA', 'sw1a1aa'],
    2134: ['02134', '2134', '2134.0', '02134-1234', '021341234', '2134-1234'],
    1000001: ['100-0001', '〒100-0001'],
    1310100: ['01310-100', '01310100'],
    '0123ab': ['0123 AB'],
    [MISSING]: ['00000', '0', '0.0', '99999', '00000-0000', 'n/a', 'nan'],
    [UNREADABLE]: ['1.23457E+11'],
  });
});

describe('the type code', () => {
  readsEach('code', {
    123456789: ['123-45-6789', '123 45 6789', '0123456789', '123456789.0'],
    'kkl21aa1019ca pv': ['KKL_21AA1019CA.PV'],
    '007a': ['007-A'],
    '12e5': ['12E5'],
    99: ['99'],
    '1234567890123456789': ['1234567890123456789'],
    [MISSING]: ['000-00-0000', '999-99-9999', '0', 'None', '--'],
    [UNREADABLE]: ['1.23457E+11', '1,23457E+11', '1e+15'],
  });

  it("uses an attribute's own placeholders in place of the usual ones", () => {
    expect(read('code', '000', { placeholders: ['1111'] })).toBe('0');
    expect(read('code', '11-11', { placeholders: ['1111'] })).toBe(MISSING);
  });
});

describe('the type phone', () => {
  readsEach('phone', {
    8187770987: [
      '+0177(818)777-0987',
      '818-7770987',
      '818-777-0987 ext. 12',
      '818.777.0987x5',
      '8187770987.0',
    ],
    1877709876: ['(818)777-09876'],
    2079460958: ['020 7946 0958', '+44 (0)20 7946 0958', '２０７９４６０９５８'],
    123456789: ['01 23 45 67 89', '123456789'],
    [MISSING]: ['000-000-0000', '0', '(999) 999-9999', '+1 999 999 9999', '9999999999.0', 'none', '( ) -'],
    [UNREADABLE]: ['12345', 'ask Ann', '8.18777E+09', '818-777-0987 or 818-777-0988'],
  });
});

describe('the type phone, with a region', () => {
  readsEach(
    'phone',
    {
      '+33123456789': ['01 23 45 67 89', '+33 1 23 45 67 89', '0033 1 23 45 67 89', '123456789.0'],
      '+18187770987': ['+1 818 777 0987 x12'],
      [MISSING]: ['00 00 00 00 00'],
      [UNREADABLE]: ['01 23', 'ask Ann'],
    },
    { region: 'FR' },
  );
});

describe('the type email', () => {
  readsEach('email', {
    'ann.lee@example.com': [
      ' Ann.Lee@Example.COM ',
      'mailto:ann.lee@example.com?subject=Hello',
      '"Lee, Ann" <ann.lee@example.com>',
      '<MAILTO:ann.lee@example.com>',
    ],
    'jos\u00e9@example.com': ['Jose\u0301@example.com'],
    'na@example.com': ['Na@example.com'],
    [MISSING]: ['none@none.com', 'NoEmail@example.com', 'na@na.com', 'test@test.com', 'N/A'],
    [UNREADABLE]: ['ann', 'ann@', 'a@example.com; b@example.com', 'a\\b@example.com', 'a\0@example.com'],
  });
});

describe('the type number', () => {
  readsEach('number', {
    1999: ['1999', '1999.0', '+1,999.00', '01999', '1.999e3', '$1,999', '1 999 €', '1\u202f999', "1'999"],
    '-12.5': ['-12.50', '(12.5)', '($12.50)', '-$12.5', '$-12.5', '−12.5%', '-125E-1'],
    0: ['0', '-0', '0.00', '0e999'],
    0.005: ['.005', '5e-3'],
    1234567: ['1,234,567', '12,34,567'],
    '12345678901234567891': ['12345678901234567891.0', '1.2345678901234567891e19'],
    '1000000000000000000000': ['1e21'],
    [MISSING]: ['NaN', 'nan', '-', 'NULL'],
    [UNREADABLE]: ['12,5', '0,125', '1,234 567', '1.2.3', '12 kg', '$', '(-5)', 'e5', '1e999', 'Infinity'],
  });

  it('keeps the value of any double', () => {
    const sizes = fc.double({ min: 1e-200, max: 1e200, noNaN: true });
    const property = fc.property(sizes, fc.constantFrom(1, -1), (size, sign) => {
      const value = read('number', (sign * size).toExponential());

      expect(value).toMatch(/^-?(0|[1-9]\d*)(\.\d*[1-9])?$/);
      expect(Number(value)).toBe(sign * size);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('the type volume', () => {
  readsEach('volume', {
    1000: [
      'cola 1L',
      'cola 1000 ml',
      '1,000ml',
      '1.000 ml',
      '100 cl',
      'rice, 1 kg',
      '7 Up 1-litre',
      'btl.1l',
    ],
    1500: ['1,5 l', '1.5 Liters', '1½ l', '1 1/2 l'],
    750: ['.75 l', '0,750 l', 'Rioja 2015 75cl'],
    3785.41: ['1 US gallon', '3,785.41 ml', '128 fl. oz.', '4 qt'],
    354.88: ['12 fl oz', '12oz'],
    1980: ['6 x 330ml', '6×33cl', '330ml x 6'],
    [MISSING]: ['cola', '1000', '2 lemons', 'model A12L'],
  });
});

describe('the type coordinates', () => {
  readsEach('coordinates', {
    '59.93,30.31': [
      '59.93, 30.31',
      '59.930 30.310',
      '(59.93;30.31)',
      '59.93°N 30.31°E',
      'POINT(30.31 59.93)',
    ],
    '-33.86,-70.5': [
      '-33.86,-70.5',
      `33°51'36"S 70°30'W`,
      '33° 51′ 36″ S, 70° 30′ 0″ W',
      'S 33 51.6 W 70 30',
      '70.5W 33.86S',
      `-33°51'36", -70°30'`,
    ],
    '0.123457,0': ['0.1234567, -0.0000001'],
    '-0.5,0.00001': [`-0°30', 1e-05`],
    [MISSING]: ['0,0', '0.0, -0.0', 'POINT(0 0)'],
    [UNREADABLE]: ['91, 0', '0, 181', '59.93', '59,93 30,31', '59N 30S', `59°61'N 30°E`, 'London'],
  });
});

describe('every type', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 2 }),
    fc.nat(0x24f).map((point) => String.fromCodePoint(point)),
    fc.constantFrom(...'\\\0\t\n\ud842 .,-@<>()e0159', 'a@b', '1l', '59.9,', '8187770987', '1980', '東京'),
  );
  const anyText = fc.string({ unit: piece, maxLength: 6 });

  it.each(ATTRIBUTE_TYPES)('%s gives a value that COPY can take unescaped, or none', (type) => {
    const settings = fc.record({
      keepAccents: fc.boolean(),
      region: fc.constantFrom(undefined, 'US'),
      prepare: fc.subarray([...PLAIN_STEPS, { keep: '.' }, { replace: { e: '\\\n' } }], { maxLength: 2 }),
    });
    const property = fc.property(anyText, settings, (text, chosen) => {
      expect(read(type, text, chosen)).toMatch(/^[^\p{Cc}\p{Cs}\\]+$/u);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it.each(ATTRIBUTE_TYPES)('%s reads composed and decomposed text alike', (type) => {
    const property = fc.property(anyText, fc.boolean(), (text, keepAccents) => {
      expect(read(type, text.normalize('NFD'), { keepAccents })).toBe(
        read(type, text.normalize('NFC'), { keepAccents }),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
