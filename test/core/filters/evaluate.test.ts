import { describe, expect, it } from 'vitest';
import { compileFilter, parseFilter } from '../../../core/filters/filter.js';

const UNDECIDED = 'undecided';

/** A filter is undecided when neither it nor its negation holds. */
function truthOf(filter: string, document: unknown) {
  const holds = compileFilter(parseFilter(filter))(document);
  const fails = compileFilter(parseFilter(`not(${filter})`))(document);
  expect(holds && fails).toBe(false);
  return holds || fails ? holds : UNDECIDED;
}

/** Each case is a filter, the value of `x`, and the outcome. */
function check(cases: [string, unknown, boolean | typeof UNDECIDED][]) {
  const seen = cases.map(([filter, x]) => [filter, x, truthOf(filter, { x })]);
  expect(seen).toEqual(cases);
}

describe('a filter', () => {
  it('combines conditions, with not binding tighter than and, and and tighter than or', () => {
    const filter = "equals(country, 'US') and exists(email) and not(startsWith(status, 'TEMP_'))";
    const row = { country: 'us', email: 'a@example.org', status: 'active' };
    expect(truthOf(filter, row)).toBe(true);
    expect(truthOf(filter, { ...row, status: 'temp_1' })).toBe(false);
    expect(truthOf(filter, { ...row, email: null })).toBe(false);
    check([
      ['equals(x, 1) or equals(x, 2) and equals(x, 3)', 1, true],
      ['(equals(x, 1) OR equals(x, 2)) AND equals(x, 3)', 1, false],
      ['not equals(x, 2) and equals(x, 3)', 1, false],
    ]);
  });

  it('lets no missing value through a comparison, negated or not', () => {
    for (const nothing of [undefined, null, '', ' \t', [], [null, '']]) {
      check([
        ["equals(x, 'sealed')", nothing, UNDECIDED],
        ["notEquals(x, 'sealed')", nothing, UNDECIDED],
        ["regexp(x, '^$')", nothing, UNDECIDED],
        ['missing(x)', nothing, true],
        ['equals(x.count, 0)', nothing, true],
        ["missing(x) or not(equals(x, 'sealed'))", nothing, true],
        ["exists(x) and equals(x, 'sealed')", nothing, false],
      ]);
    }
    check([0, false, {}].map((value) => ['exists(x)', value, true]));
  });

  it('asks a condition of each repeated value, and holds if one satisfies it', () => {
    check([
      ["equals(x, 'sealed')", ['open', 'sealed'], true],
      ["notEquals(x, 'sealed')", ['open', 'sealed'], true],
      ["notEquals(x, 'sealed')", ['sealed', 'SEALED'], false],
      ['range(x, 2, 8)', [1, 9], false],
      ['lt(x, 5)', ['many', 9], UNDECIDED],
      ['lt(x, 5)', ['many', 1], true],
      ['equals(x.count, 3)', ['a', null, ['a', 'b']], true],
      ['equals(x."count", 7)', { count: 7 }, true],
    ]);
  });

  it('compares text without regard to case, width, composition or padding, but with accents', () => {
    check([
      ["equals(x, 'straße')", 'STRASSE', true],
      ["equals(x, 'STRAẞE')", 'strasse', true],
      ["equals(x, 'istanbul')", 'İSTANBUL', true],
      ["startsWith(x, 'ΟΔΟΣ')", 'οδοστρωμα', true],
      ["equals(x, 'José')", 'JOSE\u0301', true],
      ["equals(x, 'José')", 'Jose', false],
      ["equals(x, 'sealed')", 'ｓｅａ\u200bled   ', true],
      ["equals(x, 'O''Brien')", "o'brien", true],
      ["equalsCaseSensitive(x, 'José')", 'Jose\u0301 ', true],
      ["equalsCaseSensitive(x, 'Lee')", 'LEE', false],
      ["in(x, 'US', 'CA')", 'ca', true],
      ["listEquals(x, 'US', 'CA')", ['fr', 'us'], true],
      ["listEqualsCaseSensitive(x, 'US', 'CA')", ['fr', 'us'], false],
      ["range(x, 'a', 'm')", 'Lee', true],
      ["lt(x, 'm')", 'Moss', false],
    ]);
  });

  it('searches text by prefix, word, wildcard, spelling and pattern', () => {
    check([
      ["startsWith(x, 'St ')", 'Stone', false],
      ["containsWordStartingWith(x, 'mul')", 'Zoë Smith-Müller', true],
      ["containsWordStartingWith(x, 'ller')", 'Zoë Smith-Müller', false],
      ["contains(x, 'OH')", 'John', true],
      ["contains(x, 'o?n*th')", 'John\nSmith', true],
      ["contains(x, 'a?b')", 'a😀b', true],
      ["contains(x, 'a?b')", 'ab', false],
      ["contains(x, 'a.*')", 'abc', false],
      [String.raw`contains(x, 'a\*')`, 'abc', false],
      [String.raw`contains(x, 'a\*')`, 'a*', true],
      [String.raw`contains(x, 'c:\t')`, String.raw`C:\temp`, true],
      ["contains(x, '?＊')", 'abc', false],
      ["fullText(x, 'street linden')", '110, Linden Street', true],
      ["fullText(x, 'street lind')", '110, Linden Street', false],
      ["fuzzy(x, 'john')", 'Jon', true],
      ["fuzzy(x, 'john')", 'Jonathon', false],
      ["fuzzy(x, 'j')", '-', false],
      [String.raw`regexp(x, '^A\d+$')`, 'A12', true],
      [String.raw`regexp(x, '^A\d+$')`, 'a12', false],
      [String.raw`regexp(x, '\d')`, 'a1b', true],
    ]);
  });

  it('answers patterns on which a backtracking matcher would never finish', () => {
    const text = `${'a'.repeat(5000)}!`;
    check([
      [`contains(x, '${'a*'.repeat(40)}b')`, text, false],
      ["regexp(x, '^(a+)+$')", text, false],
    ]);
  });

  it('compares numbers exactly, whether they come as numbers or as text', () => {
    check([
      ['equals(x, 1999)', '1999.00', true],
      ['equals(x, 1)', '01', true],
      ["equals(x, '1')", '01', false],
      ["equals(x, '12')", 12, true],
      ['equals(x, 0)', '-0.0', true],
      ['equals(x, 1e3)', 1000, true],
      ['equals(x, 9223372036854775807)', '9223372036854775806', false],
      ['lt(x, 9223372036854775807)', '9223372036854775806', true],
      ['gt(x, 0.1)', '0.10000000000000000001', true],
      ['lt(x, -9.5)', '-10', true],
      ["lt(x, '10')", '9', true],
      ['range(x, 18, 65)', '65', true],
      ['equals(x, 9007199254740993)', JSON.parse('9007199254740993'), UNDECIDED],
      ['gt(x, 2)', '1,500', UNDECIDED],
      ['gt(x, 2)', 'NaN', UNDECIDED],
      ['equals(x, 1)', true, UNDECIDED],
    ]);
  });

  it('reads booleans as JSON and Postgres write them', () => {
    check([true, 't', 'TRUE', 'yes', 1].map((value) => ['equals(x, true)', value, true]));
    check([false, 'f', 'N', '0'].map((value) => ['equals(x, true)', value, false]));
    check([
      ["equals(x, 'true')", 't', true],
      ['equals(x, false)', 'perhaps', UNDECIDED],
      ["equals(x, 't')", true, UNDECIDED],
    ]);
  });

  it('compares dates and timestamps in UTC, and takes a date in the filter for its whole day', () => {
    check([
      ["lte(x, '2024-01-31')", '2024-01-31 23:59:59.999999', true],
      ["gt(x, '2024-01-31')", '2024-01-31 23:59:59', false],
      ["equals(x, '2024-02-01')", '2024-01-31 20:00:00-05', true],
      ["equals(x, '2024-02-29')", '2024-03-01T05:29:00+05:30', true],
      ["equals(x, '2024-01-31T12:00Z')", '2024-01-31 13:00:00+01', true],
      ["gt(x, '2024-01-31T12:00:00Z')", '2024-01-31 12:00:00.000001+00', true],
      ["lt(x, '2024-01-31T00:00:01Z')", '2024-01-31', true],
      ["equals(x, '1900-01-01T00:00:00Z')", '1900-01-01 00:19:32+00:19:32', true],
      ["range(x, '0001-01-01', '0100-01-01')", '0099-12-31', true],
      ["gt(x, '2024-01-31')", 'infinity', true],
      ["gt(x, '2024-01-31')", '-infinity', false],
      ["lt(x, '2024-01-31')", '2023-02-31', UNDECIDED],
      ["lt(x, '2024-01-31')", '01/02/2023', UNDECIDED],
      ["gt(x, '2024-01-31')", '2500-01-01 BC', UNDECIDED],
    ]);
  });

  it('requires one nested value to meet the conditions of inSameAttributeValue together', () => {
    const conditions = "equals(x.city, 'Chicago') and equals(x.state, 'IL')";
    const apart = [
      { city: 'Chicago', state: 'TX' },
      { city: 'Peoria', state: 'IL' },
    ];
    const nested =
      "inSameAttributeValue(equals(x.city, 'A') and inSameAttributeValue(gt(x.stay.from, 1) and lt(x.stay.to, 5)))";
    const stays = [
      { from: 0, to: 2 },
      { from: 3, to: 9 },
    ];
    check([
      [conditions, apart, true],
      [`inSameAttributeValue(${conditions})`, apart, false],
      [`inSameAttributeValue(${conditions})`, [...apart, { city: 'Chicago', state: 'IL' }], true],
      [`inSameAttributeValue(${conditions})`, [], UNDECIDED],
      ['inSameAttributeValue(missing(x.state))', [...apart, { city: 'Paris' }], true],
      [
        nested,
        [
          { city: 'A', stay: stays },
          { city: 'B', stay: { from: 2, to: 3 } },
        ],
        false,
      ],
      [nested, [{ city: 'A', stay: [...stays, { from: 2, to: 3 }] }], true],
    ]);
  });

  it('follows only names that the document itself has, exactly as written', () => {
    check([
      ['exists(x.constructor)', {}, false],
      ['exists(x.__proto__)', {}, false],
      ['exists(x.length)', [{}], false],
      ["equals(x.__proto__, 'own')", JSON.parse('{"__proto__": "own"}'), true],
      ['exists(x.Name)', { name: 'a' }, false],
      ['exists(x."Last ""Name"".1".größe)', { 'Last "Name".1': { größe: 1 } }, true],
    ]);
  });

  it('decides nothing about a document of another shape than it expects', () => {
    const deep = JSON.parse(`${'['.repeat(20_000)}1${']'.repeat(20_000)}`);
    expect(truthOf('missing(x)', { x: deep })).toBe(UNDECIDED);
    expect(truthOf('missing(x)', null)).toBe(UNDECIDED);
    check([
      ['missing(x.sealed)', '{"sealed": true}', UNDECIDED],
      ['equals(x.flags.count, 0)', 7, UNDECIDED],
      ["equals(x, 'sealed')", { status: 'sealed' }, UNDECIDED],
    ]);
  });
});
