import fc from 'fast-check';
import { describe, it } from 'vitest';
import { compileFilter, parseFilter } from '../../../core/filters/filter.js';

// The naive evaluator counts false as 0, undecided as a half and true as 1: "and" is the least, "or" the greatest.
const UNDECIDED = 0.5;

type Value = string | number | boolean;
type Fields = Record<string, unknown>;

interface Case {
  text: string;
  truth(fields: Fields): number;
}

function valuesOf(fields: Fields, path: string): Value[] {
  let values: unknown[] = [fields];
  for (const name of path.split('.')) {
    values = values.flatMap((value) => (value as Fields)[name]);
    values = values.filter(
      (value) => value !== null && value !== undefined && !(typeof value === 'string' && value.trim() === ''),
    );
  }
  return values as Value[];
}

const best = (truths: number[]) => (truths.length === 0 ? UNDECIDED : Math.max(...truths));

function wildcardsMatch(pattern: string, text: string): boolean {
  if (pattern === '') {
    return text === '';
  }
  if (pattern[0] === '*') {
    return wildcardsMatch(pattern.slice(1), text) || (text !== '' && wildcardsMatch(pattern, text.slice(1)));
  }
  return (
    text !== '' && ['?', text[0]].includes(pattern[0]) && wildcardsMatch(pattern.slice(1), text.slice(1))
  );
}

const wordOf = (letters: string) =>
  fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 3 });
const small = fc.integer({ min: -4, max: 4 }).map((halves) => halves / 2);
const scalar = fc.oneof(
  wordOf('abA'),
  wordOf('ab '),
  small,
  small.map((number) => number.toFixed(2)),
  fc.constantFrom(null, true),
);
const field = fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }));
const group = fc.record({ c: field, d: field }, { requiredKeys: [] });
const documents = fc.record({ a: field, b: field, g: fc.oneof(group, fc.array(group, { maxLength: 3 })) });

const asText = (test: (text: string) => boolean) => (value: Value) =>
  typeof value === 'boolean' ? UNDECIDED : Number(test(String(value).trim()));
const asNumber = (test: (number: number) => boolean) => (value: Value) =>
  typeof value === 'boolean' || Number.isNaN(Number(value)) ? UNDECIDED : Number(test(Number(value)));

function conditionsOn(paths: string[]): fc.Arbitrary<Case> {
  return fc
    .tuple(fc.constantFrom(...paths), wordOf('abA'), wordOf('ab*?'), small)
    .chain(([path, word, glob, n]) => {
      const lower = word.toLowerCase();
      const some = (name: string, values: string, test: (value: Value) => number): Case => ({
        text: `${name}(${path}, ${values})`,
        truth: (fields) => best(valuesOf(fields, path).map(test)),
      });
      const counted = (text: string, test: (count: number) => boolean): Case => ({
        text,
        truth: (fields) => Number(test(valuesOf(fields, path).length)),
      });
      const isWord = asText((text) => text.toLowerCase() === lower);
      const isNumber = asNumber((number) => number === n);
      return fc.constantFrom(
        some('equals', `'${word}'`, isWord),
        some('equals', `${n}`, isNumber),
        some('notEquals', `'${word}'`, (value) => 1 - isWord(value)),
        some('in', `'${word}', ${n}`, (value) => Math.max(isWord(value), isNumber(value))),
        some(
          'equalsCaseSensitive',
          `'${word}'`,
          asText((text) => text === word),
        ),
        some(
          'startsWith',
          `'${word}'`,
          asText((text) => text.toLowerCase().startsWith(lower)),
        ),
        some(
          'contains',
          `'${glob}'`,
          asText((text) => wildcardsMatch(`*${glob}*`, text.toLowerCase())),
        ),
        some(
          'lt',
          `${n}`,
          asNumber((number) => number < n),
        ),
        some(
          'gte',
          `${n}`,
          asNumber((number) => number >= n),
        ),
        some(
          'range',
          `${n}, ${n + 1}`,
          asNumber((number) => number >= n && number <= n + 1),
        ),
        counted(`exists(${path})`, (count) => count > 0),
        counted(`missing(${path})`, (count) => count === 0),
        counted(`gt(${path}.count, ${n})`, (count) => count > n),
      );
    });
}

function combined(leaves: fc.Arbitrary<Case>, depth: number): fc.Arbitrary<Case> {
  if (depth === 0) {
    return leaves;
  }
  const part = combined(leaves, depth - 1);
  return fc.oneof(
    part,
    part.map(({ text, truth }): Case => ({ text: `not(${text})`, truth: (fields) => 1 - truth(fields) })),
    fc.tuple(part, part, fc.boolean()).map(([left, right, isAnd]): Case => ({
      text: `(${left.text} ${isAnd ? 'and' : 'or'} ${right.text})`,
      truth: (fields) => (isAnd ? Math.min : Math.max)(left.truth(fields), right.truth(fields)),
    })),
  );
}

const inSameValue = combined(conditionsOn(['g.c', 'g.d']), 2).map(({ text, truth }): Case => ({
  text: `inSameAttributeValue(${text})`,
  truth: (fields) => best([fields.g].flat().map((g) => truth({ g }))),
}));

const holds = (filter: string, document: unknown) => compileFilter(parseFilter(filter))(document);

describe('a compiled filter', () => {
  it('agrees with a naive evaluator on random filters and documents', () => {
    const filters = combined(fc.oneof(conditionsOn(['a', 'b', 'g.c']), inSameValue), 3);
    fc.assert(
      fc.property(filters, fc.array(documents, { minLength: 4, maxLength: 4 }), ({ text, truth }, all) =>
        all.every(
          (one) =>
            holds(text, one) === (truth(one) === 1) && holds(`not(${text})`, one) === (truth(one) === 0),
        ),
      ),
      { seed: 11, numRuns: 400 },
    );
  });

  it('orders long decimals as whole-number arithmetic does', () => {
    const inThousandths = (scaled: bigint) => {
      const digits = String(scaled < 0n ? -scaled : scaled).padStart(4, '0');
      return `${scaled < 0n ? '-' : ''}${digits.slice(0, -3)}.${digits.slice(-3)}`;
    };
    const numbers = fc.oneof(fc.bigInt(-(10n ** 25n), 10n ** 25n), fc.bigInt(-20_000n, 20_000n));
    fc.assert(
      fc.property(numbers, fc.oneof(numbers, fc.bigInt(-2n, 2n)), (value, gap) => {
        return holds(`lt(x, ${inThousandths(value + gap)})`, { x: inThousandths(value) }) === gap > 0n;
      }),
      { seed: 12, numRuns: 1000 },
    );
  });

  it('orders timestamps in any zone as the instants that they stand for', () => {
    const instants = fc.integer({ min: -3e9, max: 3e9 }).map((seconds) => seconds * 1000);
    const gaps = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.integer({ min: -2e8, max: 2e8 }));
    fc.assert(
      fc.property(instants, gaps, fc.integer({ min: -12, max: 14 }), (instant, gap, hours) => {
        const zone = `${hours < 0 ? '-' : '+'}${String(Math.abs(hours)).padStart(2, '0')}`;
        const x = new Date(instant + hours * 3_600_000).toISOString().replace('T', ' ').replace('Z', zone);
        return holds(`lte(x, '${new Date(instant + gap).toISOString()}')`, { x }) === gap >= 0;
      }),
      { seed: 13, numRuns: 500 },
    );
  });
});
