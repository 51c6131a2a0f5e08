import Value from 'typebox/value';
import { describe, expect, it } from 'vitest';
import { problemWithAttribute } from '../../../core/values/attribute-problem.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { normalise } from '../../../core/values/normalise.js';
import { PreparationSteps } from '../../../core/values/preparation-schema.js';
import type { PreparationStep } from '../../../core/values/preparation-step.js';
import { preparationDigest, prepare } from '../../../core/values/prepare.js';

const attribute = (settings: Partial<Attribute>): Attribute => ({ name: 'any', type: 'text', ...settings });

const EXAMPLES: [PreparationStep[], string, string][] = [
  [['fold-accents'], 'zoë', 'zoe'],
  [['transliterate'], 'ольга', 'olga'],
  [['split-words'], '東京の大学', '東京 の 大学'],
  [['stem'], 'linking records', 'link record'],
  [['soundex'], 'ashcraft 12 tymczak', 'a261 t522'],
  [['metaphone'], 'philip', 'flp'],
  [['double-metaphone'], 'schmidt', 'xmt'],
  [[{ keep: '[0-9]+' }], '110 street 4b', '110 4'],
  [[{ keep: '[0-9]*' }], 'street', ''],
  [[{ keep: '\\pL+' }, 'sort-words'], '110 street red linden', 'linden red street'],
  [[{ replace: { 'New York': 'NY', New: 'Old', ny: 'x' } }], 'new york new town', 'ny old town'],
  [[{ replace: { Café: '' } }], 'café zoë', 'zoë'],
  [[{ drop: ['N.V.', 'The'] }], 'the akzo nv n v', 'akzo'],
  [[{ drop: ['the'] }], 'the the', 'the the'],
  [[{ drop: 'address' }], '12 north street', '12 n'],
  [[{ drop: 'organisation' }], 'the acme ltd', 'acme'],
];

describe('prepare', () => {
  it.each(EXAMPLES)('with %j makes %j into %j', (steps, value, expected) => {
    expect(Value.Check(PreparationSteps, steps)).toBe(true);
    expect(prepare(steps, value)).toBe(expected);
  });

  it('runs after the type, and leaves a value missing if nothing is kept', () => {
    const number = attribute({ type: 'address', prepare: [{ keep: 'po box \\d+' }] });

    expect(normalise(number, 'Acme, P.O. Box 12')).toEqual({ kind: 'value', value: 'po box 12' });
    expect(normalise(number, '12 High St')).toEqual({ kind: 'missing' });
  });

  it.each([['reverse'], [{ drop: 'cities' }], [{ keep: 'a', drop: [] }]])('has no step %j', (step) => {
    expect(Value.Check(PreparationSteps, [step])).toBe(false);
  });
});

describe('preparationDigest', () => {
  it('is 0 for an attribute that is read as its type alone says', () => {
    expect(preparationDigest(attribute({ keepAccents: false, prepare: [], placeholders: ['x'] }))).toBe(0);
  });

  it('tells apart settings that read values differently', () => {
    const settings: Partial<Attribute>[] = [
      {},
      { from: 'US' },
      { region: 'US' },
      { keepAccents: true },
      { prepare: ['stem', 'soundex'] },
      { prepare: ['soundex', 'stem'] },
    ];
    const digests = settings.map((each) => preparationDigest(attribute(each)));

    expect(new Set(digests).size).toBe(settings.length);
    expect(digests.map((digest) => digest >>> 0)).toEqual(digests);
  });

  it('ignores the order in which lists are written', () => {
    const one = attribute({ prepare: [{ replace: { a: 'b', c: 'd' } }, { drop: ['x', 'y'] }] });
    const other = attribute({ prepare: [{ replace: { c: 'd', a: 'b' } }, { drop: ['y', 'x'] }] });

    expect(preparationDigest(one)).toBe(preparationDigest(other));
  });
});

describe('problemWithAttribute', () => {
  it.each<[Partial<Attribute>, RegExp]>([
    [{ type: 'phone', region: 'UK' }, /"UK" is unknown.*GB/],
    [{ region: 'GB' }, /for the type phone, not text/],
    [{ type: 'date', prepare: ['stem'] }, /not on the type date/],
    [{ type: 'number', keepAccents: true }, /does nothing for the type number/],
    [{ prepare: [{ keep: '(a' }] }, /"\(a" cannot be read \(missing closing \).*RE2/],
    [{ prepare: [{ keep: '(a)\\1' }] }, /no back-references/],
    [{ prepare: [{ replace: { '+': 'plus' } }] }, /lists "\+", but punctuation is gone/],
  ])('explains what is wrong with %j', (settings, message) => {
    expect(problemWithAttribute(attribute(settings))).toMatch(message);
  });

  it('accepts settings that suit the type', () => {
    expect(problemWithAttribute(attribute({ type: 'phone', region: 'GB' }))).toBeUndefined();
    expect(problemWithAttribute(attribute({ keepAccents: true, prepare: [{ keep: 'a+' }] }))).toBeUndefined();
  });
});
