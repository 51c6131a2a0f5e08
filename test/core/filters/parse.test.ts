import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  compileFilter,
  describeFilter,
  parseFilter,
  problemWithFilter,
  splitPathsIn,
} from '../../../core/filters/filter.js';

describe('reading a filter', () => {
  it.each([
    ['', 1, 'expected a condition but found the end'],
    ["exists(a) and equls(a, 'b')", 15, '"equls" is not a function. Did you mean "equals"?'],
    ['constructor(a)', 1, 'is not a function'],
    ["country = 'US'", 9, 'Write a comparison as a function'],
    ['exists(a) && exists(b)', 11, 'Write "and", "or" or "not"'],
    ['exists(a) exists(b)', 11, 'expected "and" or "or" but found "exists"'],
    ['not (exists(a)', 15, 'Close the bracket at character 5'],
    ['exists(a))', 10, 'closes nothing'],
    ["equals(a, 'O''Brien)", 11, 'never closed'],
    ["equals(a, '😀') or", 18, 'expected a condition'],
    ['equals(a, "US")', 11, 'Write text in single quotes'],
    ['equals(a, null)', 11, 'missing()'],
    ["equals(a, ' ')", 11, 'missing()'],
    ['exists(last name)', 13, 'a name with spaces in double quotes'],
    ['exists(a."")', 10, 'expected a name'],
    ['range(a, 1)', 1, 'Write it like range(age, 18, 65)'],
    ['in(a)', 1, 'one value or more'],
    ['range(a, 10, 9)', 14, 'Swap its ends'],
    ["range(a, 1, 'z')", 13, 'differ in kind'],
    ['lt(a, 2024-01-31)', 7, 'Put a date or a code in single quotes'],
    ["lt(a, '2023-02-29')", 7, 'not a real date'],
    ["lt(a, '31/01/2024')", 7, 'not a real date'],
    ['lt(a, true)', 7, 'no order'],
    ['startsWith(a, 1)', 15, 'single quotes'],
    ['exists(a.count)', 1, 'Compare it with a number'],
    ["fullText(a, '--')", 13, 'Use contains()'],
    ["regexp(a, '(?=b)')", 11, 'RE2 syntax'],
    [`regexp(a, '${'[a-z]{999}'.repeat(6)}')`, 11, 'repeats too much'],
    ['inSameAttributeValue(exists(a.b) and exists(c.b))', 1, 'not parts of one nested attribute'],
  ])('places the mistake in %j, and gives a remedy', (filter, position, words) => {
    const problem = problemWithFilter(filter);
    expect(problem).toContain(`at character ${position} of the filter, `);
    expect(problem).toContain(words);
    expect(() => parseFilter(filter)).toThrow(
      expect.objectContaining({ code: 'bad-input', message: problem }),
    );
  });

  it('accepts a filter at the limits of length and nesting, and none beyond', () => {
    const nested = (depth: number) => `${'not('.repeat(depth)}exists(a)${')'.repeat(depth)}`;
    expect(problemWithFilter(nested(32))).toBeUndefined();
    expect(problemWithFilter(nested(33))).toContain('more than 32 deep');
    expect(problemWithFilter('('.repeat(9000))).toContain('more than 32 deep');
    expect(problemWithFilter('not '.repeat(2000))).toContain('more than 32 deep');
    expect(problemWithFilter('exists(a)'.padEnd(10_000))).toBeUndefined();
    expect(problemWithFilter('exists(a)'.padEnd(10_001))).toContain('limit of 10000 characters');
  });

  it('makes of any text either a filter that runs, or an error within the text', () => {
    const noise = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 3 }),
      fc.constantFrom(...`( ) , . ' " \\ * ? [ { and or not count 1e999 -.5 true \ud800`.split(' ')),
    );
    const valid = fc.constantFrom(
      "contains(a.b, 'x*y?') or not(regexp(a, '^(b|c)+$'))",
      `inSameAttributeValue(range(a."b c", '2020-01-01', '2021-01-01T10:00Z') and gt(a.d.count, 1.5))`,
      "in(a, 'x', 2, true) and fuzzy(b, 'jon') and fullText(b, 'a b')",
    );
    const damaged = fc.tuple(valid, fc.nat(90), fc.nat(3), noise).map(([text, place, cut, inserted]) => {
      return text.slice(0, place) + inserted + text.slice(place + cut);
    });
    const texts = fc.oneof(
      damaged,
      fc.array(noise).map((pieces) => pieces.join('')),
    );
    const outcomes = { filter: 0, error: 0 };

    fc.assert(
      fc.property(texts, fc.jsonValue({ maxDepth: 2 }), (text, value) => {
        const problem = problemWithFilter(text);
        outcomes[problem === undefined ? 'filter' : 'error']++;
        if (problem === undefined) {
          compileFilter(parseFilter(text))({ a: value, b: value });
          return describeFilter(parseFilter(text)) !== '';
        }
        const position = Number(/^at character (\d+) of the filter, /.exec(problem)?.[1]);
        return position >= 1 && position <= [...text].length + 1;
      }),
      { seed: 5, numRuns: 3000 },
    );
    expect(Math.min(outcomes.filter, outcomes.error)).toBeGreaterThan(100);
  });

  it('lists the path of each condition, whole, without quotes or count', () => {
    const filter = `gt(phone.count, 1) or not(inSameAttributeValue(exists(home."Zip Code"))) or exists(phone) or exists(count)`;
    expect(splitPathsIn(parseFilter(filter))).toEqual([
      ['phone'],
      ['home', 'Zip Code'],
      ['phone'],
      ['count'],
    ]);
  });

  it.each([
    [
      "equals(country, 'US') and exists(email) and not(startsWith(status, 'TEMP_'))",
      'country is "US" and email has a value and status is known not to start with "TEMP_"',
    ],
    [
      "not(in(a, 1, 2) or exists(b) and lt(c, '2020-01-01'))",
      'a is known not to be one of 1, 2 and (b is missing or c is known not to be before 2020-01-01)',
    ],
    [
      'gte(phone.count, 2) or range("Age Now", 18, 65)',
      'the number of values of phone is at least 2 or "Age Now" is from 18 to 65 inclusive',
    ],
    [
      "inSameAttributeValue(equals(home.city, 'Chicago') and missing(home.state))",
      'for one and the same home (home.city is "Chicago" and home.state is missing)',
    ],
    [
      'not(inSameAttributeValue(exists(home.city) and missing(home.state)))',
      'home has a value, and for each home (home.city is missing or home.state has a value)',
    ],
  ])('puts %s in plain words', (filter, words) => {
    expect(describeFilter(parseFilter(filter))).toBe(words);
  });
});
