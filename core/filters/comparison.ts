import { compareDecimals, decimalOf } from './decimal.js';
import { foldCase } from './fold-case.js';
import { compareToMoment } from './moment.js';
import { textOfValue } from './path-values.js';
import type { Literal, OrderedLiteral } from './syntax.js';
import { holdsForSome, type Truth } from './truth.js';

export type ValueTest = (value: unknown) => Truth;

const BOOLEANS: ReadonlyMap<string, boolean> = new Map([
  ...['true', 't', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
]);

/** Gives a negative number for text that comes before the literal, and undefined for text of another kind. */
export function compareWith(literal: OrderedLiteral): (text: string) => number | undefined {
  switch (literal.kind) {
    case 'text': {
      const key = textKeyOf(literal.written);
      return (text) => {
        const own = textKeyOf(text);
        return Number(own > key) - Number(own < key);
      };
    }
    case 'number':
      return (text) => {
        const decimal = decimalOf(text);
        return decimal === undefined ? undefined : compareDecimals(decimal, literal.decimal);
      };
    case 'moment':
      return (text) => compareToMoment(text, literal.moment);
  }
}

export function isOrdered(literal: OrderedLiteral, accepts: (order: number) => boolean): ValueTest {
  const compare = compareWith(literal);
  return onText((text) => {
    const order = compare(text);
    return order === undefined ? undefined : accepts(order);
  });
}

/** Texts and numbers are looked up, so that a long list of them costs no more than a short one. */
export function equalsOneOf(literals: readonly Literal[]): ValueTest {
  const texts = new Set<string>();
  const decimals = new Set<string>();
  const tests: ValueTest[] = [];
  for (const literal of literals) {
    switch (literal.kind) {
      case 'text':
        texts.add(textKeyOf(literal.written));
        break;
      case 'number':
        decimals.add(literal.decimal);
        break;
      case 'moment':
        tests.push(isOrdered(literal, (order) => order === 0));
        break;
      case 'boolean':
        tests.push(isBoolean(literal.isTrue));
        break;
    }
  }
  if (decimals.size > 0) {
    tests.unshift(isAmong(decimals, decimalOf));
  }
  if (texts.size > 0) {
    tests.unshift(isAmong(texts, textKeyOf));
  }
  return (value) => holdsForSome(tests, (test) => test(value));
}

export function equalsCaseSensitive(texts: readonly string[]): ValueTest {
  const keyOf = (text: string): string => text.trim().normalize('NFC');
  return isAmong(new Set(texts.map(keyOf)), keyOf);
}

/** Undecided for a value that has no text. */
export function onText(test: (text: string) => Truth): ValueTest {
  return (value) => {
    const text = textOfValue(value);
    return text === undefined ? undefined : test(text);
  };
}

function isAmong(keys: ReadonlySet<string>, keyOf: (text: string) => string | undefined): ValueTest {
  return onText((text) => {
    const key = keyOf(text);
    return key === undefined ? undefined : keys.has(key);
  });
}

function isBoolean(wanted: boolean): ValueTest {
  return (value) => {
    const own = typeof value === 'boolean' ? value : BOOLEANS.get(textOfValue(value)?.toLowerCase() ?? '');
    return own === undefined ? undefined : own === wanted;
  };
}

/** Two texts are equal if these are. */
export function textKeyOf(text: string): string {
  return foldCase(text).trim();
}
