import { expect, it } from 'vitest';
import { compileFilter, describeFilter, parseFilter } from '../../core/filters/filter.js';
import type { Dice } from '../support/dice.js';
import { attempt, AWKWARD, fuzz, mutated } from './fuzz.js';

// Each maker gives a piece of text, and the tree that docs/filters.md says it means.

const quoted = (text: string, quote: string) => quote + text.replaceAll(quote, quote + quote) + quote;
const gap = (dice: Dice) => dice.pick(['', '', ' ', '\n\t']);
const inAnyCase = (dice: Dice, word: string) => dice.pick([word, word.toUpperCase()]);
const anyText = (dice: Dice) => `x${dice.word([...AWKWARD, ...'()*?'], dice.between(0, 5))}y`;

function path(dice: Dice) {
  const steps = dice.several(1, 3, () => {
    const isBare = dice.chance(0.7);
    const name = isBare ? dice.pick(['a', 'b', 'é_1$', 'and', 'not', 'true', '__proto__']) : anyText(dice);
    return { name, text: isBare ? name : quoted(name, '"') };
  });
  return { text: steps.map(({ text }) => text).join('.'), tree: steps.map(({ name }) => name) };
}

function literal(dice: Dice) {
  const [number, text] = [dice.between(-999, 999) / 8, anyText(dice)];
  return dice.pick([
    { text: quoted(text, "'"), tree: { kind: 'text', written: text } },
    { text: dice.pick([number.toFixed(4), number.toExponential()]), tree: { decimal: String(number) } },
    { text: "'1970-01-03T00:00:01+01:00'", tree: { moment: { day: 1, nanosecond: 82_801e9 } } },
  ]);
}

function condition(dice: Dice) {
  const [subject, values, sought] = [path(dice), dice.several(1, 4, () => literal(dice)), anyText(dice)];
  const call = (name: string, ...rest: string[]) =>
    `${name}${gap(dice)}(${[subject.text, ...rest].join(`${gap(dice)},${gap(dice)}`)})`;
  const some = (test) => ({ kind: 'some-value', path: subject.tree, test });
  const exists = { kind: 'exists', path: subject.tree };
  const order = dice.pick(['lt', 'lte', 'gt', 'gte', 'notEquals']);
  const search = dice.pick(['startsWith', 'contains', 'fullText', 'fuzzy', 'containsWordStartingWith']);
  const pattern = dice.pick(['^a+(b|c){2,3}$', String.raw`[^\d]\pL*?`, '(?i)é.']);
  return dice.pick([
    { text: call('exists'), tree: exists },
    { text: call('missing'), tree: { kind: 'not', operand: exists } },
    { text: call(order, values[0].text), tree: some({ kind: order, literal: values[0].tree }) },
    { text: call(search, quoted(sought, "'")), tree: some({ kind: search, text: sought }) },
    { text: call('regexp', `'${pattern}'`), tree: some({ kind: 'regexp', text: pattern }) },
    { text: call('range', '-1', '2.50'), tree: some({ low: { decimal: '-1' }, high: { decimal: '2.5' } }) },
    {
      text: call('in', ...values.map(({ text }) => text)),
      tree: some({ kind: 'equals', literals: values.map(({ tree }) => tree) }),
    },
    { text: `gt(${subject.text}.count, 1)`, tree: { kind: 'count', path: subject.tree } },
    {
      text: `inSameAttributeValue(exists(${subject.text}.a) or exists(${subject.text}.b))`,
      tree: { kind: 'same-value', group: subject.tree },
    },
  ]);
}

const BINDING = { any: 1, all: 2, not: 3 };

/** Brackets are written only where the order of binding needs them, and now and then where it does not. */
function filter(dice: Dice, depth = 3, outer = 0) {
  if (depth === 0 || dice.chance(0.3)) {
    return condition(dice);
  }
  const kind = dice.pick(['any', 'all', 'not']);
  const parts = dice.several(kind === 'not' ? 1 : 2, kind === 'not' ? 1 : 3, () =>
    filter(dice, depth - 1, Math.min(BINDING[kind], 2)),
  );
  const texts = parts.map(({ text }) => text);
  const text =
    kind === 'not'
      ? `${inAnyCase(dice, 'not')} ${texts[0]}`
      : texts.join(` ${inAnyCase(dice, kind === 'all' ? 'and' : 'or')} `);
  return {
    text: BINDING[kind] <= outer || dice.chance(0.1) ? `(${text})` : text,
    tree:
      kind === 'not' ? { kind, operand: parts[0].tree } : { kind, operands: parts.map(({ tree }) => tree) },
  };
}

const DOCUMENTS = [
  {},
  { a: 'xay', b: [1, null, { a: true }] },
  { a: { a: ['1970-01-02', [[]]], b: '\ud800' } },
];

it('reads a filter as the tree that it was written from', () =>
  fuzz(200, ['read'], (dice) => {
    const { text, tree } = filter(dice);
    expect(parseFilter(text), text).toMatchObject(tree);
    return 'read';
  }));

it('refuses a damaged filter at a place within it, or reads one that never holds with its negation', () =>
  fuzz(500, ['read', 'refused'], (dice) => {
    const text = mutated(dice, filter(dice, 2).text, [...'()\'",. e1-\\*{[', ' not ', ' or ', '.count']);
    const { value, refusal } = attempt(() => parseFilter(text));
    if (refusal !== undefined) {
      const position = Number(/^at character (\d+) of the filter, /.exec(refusal)?.[1]);
      expect(position, text).toBeLessThanOrEqual([...text].length + 1);
      return 'refused';
    }
    expect(describeFilter(value)).not.toBe('');
    const [holds, fails] = [value, { kind: 'not', operand: value }].map(compileFilter);
    expect(DOCUMENTS.filter(holds).filter(fails), text).toEqual([]);
    return 'read';
  }));
