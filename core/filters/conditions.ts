import { at } from '../collections/at.js';
import { compareWith } from './comparison.js';
import { literalOf, orderedLiteralOf, textOf } from './literal.js';
import type { Filter, Order, Path, Test, TextTestKind } from './syntax.js';
import { problemWithTextTest } from './text-tests.js';
import { mistakeAt, type Token } from './tokens.js';

/** What a condition is about: the values at a path, or how many they are. */
export interface Subject {
  readonly path: Path;
  readonly isCount: boolean;
}

interface Signature {
  /** How many values follow the path. */
  readonly values: 0 | 1 | 2 | 'some';
  readonly takesCount: boolean;
  readonly read: (subject: Subject, values: readonly Token[]) => Filter;
}

const USAGES = {
  0: { words: 'only a path', example: 'email' },
  1: { words: 'a path and one value', example: "surname, 'Lee'" },
  2: { words: 'a path and two values', example: 'age, 18, 65' },
  some: { words: 'a path and one value or more', example: "country, 'US', 'CA'" },
};

const readEquals = (values: readonly Token[]): Test => ({ kind: 'equals', literals: values.map(literalOf) });

const readEqualsCaseSensitive = (values: readonly Token[]): Test => ({
  kind: 'equalsCaseSensitive',
  texts: values.map(textOf),
});

const SIGNATURES: ReadonlyMap<string, Signature> = new Map(
  Object.entries<Signature>({
    equals: onValues(1, readEquals),
    notEquals: onValues(1, (values) => ({ kind: 'notEquals', literal: literalOf(at(values, 0)) })),
    equalsCaseSensitive: onText(1, readEqualsCaseSensitive),
    in: onValues('some', readEquals),
    listEquals: onValues('some', readEquals),
    listEqualsCaseSensitive: onText('some', readEqualsCaseSensitive),
    startsWith: textTest('startsWith'),
    containsWordStartingWith: textTest('containsWordStartingWith'),
    contains: textTest('contains'),
    fullText: textTest('fullText'),
    fuzzy: textTest('fuzzy'),
    regexp: textTest('regexp'),
    exists: { values: 0, takesCount: false, read: ({ path }) => ({ kind: 'exists', path }) },
    missing: {
      values: 0,
      takesCount: false,
      read: ({ path }) => ({ kind: 'not', operand: { kind: 'exists', path } }),
    },
    lt: orderTest('lt'),
    lte: orderTest('lte'),
    gt: orderTest('gt'),
    gte: orderTest('gte'),
    range: onValues(2, readRange),
  }),
);

export const CONDITION_NAMES = [...SIGNATURES.keys()];

/** Checks what a function is given. `name` is among `CONDITION_NAMES`. */
export function conditionOf(name: Token, subject: Subject, values: readonly Token[]): Filter {
  const signature = SIGNATURES.get(name.text);
  if (signature === undefined) {
    throw new RangeError(`There is no condition "${name.text}".`);
  }
  if (signature.values === 'some' ? values.length === 0 : values.length !== signature.values) {
    const { words, example } = USAGES[signature.values];
    throw mistakeAt(name.position, `${name.text} takes ${words}. Write it like ${name.text}(${example}).`);
  }
  if (subject.isCount && (!signature.takesCount || values.some(({ kind }) => kind !== 'number'))) {
    throw mistakeAt(
      name.position,
      '.count is a number of values. Compare it with a number, as in gt(phone.count, 1), or write ."count" for a part of that name.',
    );
  }
  return signature.read(subject, values);
}

function onValues(values: Signature['values'], readTest: (values: readonly Token[]) => Test): Signature {
  return {
    values,
    takesCount: true,
    read: ({ path, isCount }, tokens) => ({
      kind: isCount ? 'count' : 'some-value',
      path,
      test: readTest(tokens),
    }),
  };
}

function onText(values: Signature['values'], readTest: (values: readonly Token[]) => Test): Signature {
  return { ...onValues(values, readTest), takesCount: false };
}

function orderTest(kind: Order): Signature {
  return onValues(1, (values) => ({ kind, literal: orderedLiteralOf(at(values, 0)) }));
}

function textTest(kind: TextTestKind): Signature {
  return onText(1, (values) => {
    const token = at(values, 0);
    const text = textOf(token);
    const problem = problemWithTextTest(kind, text);
    if (problem !== undefined) {
      throw mistakeAt(token.position, problem);
    }
    return { kind, text };
  });
}

function readRange(values: readonly Token[]): Test {
  const low = orderedLiteralOf(at(values, 0));
  const high = orderedLiteralOf(at(values, 1));
  const { position } = at(values, 1);
  if (low.kind !== high.kind) {
    throw mistakeAt(
      position,
      'the ends of the range differ in kind. Write two numbers, two dates or two texts.',
    );
  }
  if ((compareWith(high)(low.written) ?? 0) > 0) {
    throw mistakeAt(position, 'the range ends before it starts. Swap its ends.');
  }
  return { kind: 'range', low, high };
}
