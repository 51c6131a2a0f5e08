import { equalsCaseSensitive, equalsOneOf, isOrdered, onText, type ValueTest } from './comparison.js';
import { UNREACHABLE, valuesAt } from './path-values.js';
import type { Filter, Order, Path, Test } from './syntax.js';
import { compileTextTest } from './text-tests.js';
import { holdsForAll, holdsForSome, negate } from './truth.js';

const ACCEPTED_ORDERS: Readonly<Record<Order, (order: number) => boolean>> = {
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
};

/**
 * The document is like parsed JSON, and a list in it is a repeated value. The answer is true only if the
 * filter is known to hold: a row policy rests on it, so whatever is missing or unreadable lets nothing through.
 */
export function compileFilter(filter: Filter): (document: unknown) => boolean {
  const judge = compile(filter, 0);
  return (document) => typeof document === 'object' && document !== null && judge(document) === true;
}

/** `taken` is how many steps of every path the enclosing `same-value` has already taken. */
function compile(filter: Filter, taken: number): ValueTest {
  switch (filter.kind) {
    case 'all':
    case 'any': {
      const operands = filter.operands.map((operand) => compile(operand, taken));
      const combine = filter.kind === 'all' ? holdsForAll : holdsForSome;
      return (node) => combine(operands, (operand) => operand(node));
    }
    case 'not': {
      const operand = compile(filter.operand, taken);
      return (node) => negate(operand(node));
    }
    case 'same-value':
      return someValueAt(filter.group.slice(taken), compile(filter.operand, filter.group.length));
    case 'some-value':
      return someValueAt(filter.path.slice(taken), compileTest(filter.test));
    case 'exists': {
      const path = filter.path.slice(taken);
      return (node) =>
        holdsForSome(valuesAt(node, path), (value) => (value === UNREACHABLE ? undefined : true));
    }
    case 'count': {
      const path = filter.path.slice(taken);
      const test = compileTest(filter.test);
      return (node) => {
        const values = valuesAt(node, path);
        return values.includes(UNREACHABLE) ? undefined : test(values.length);
      };
    }
  }
}

function someValueAt(path: Path, test: ValueTest): ValueTest {
  return (node) => {
    const values = valuesAt(node, path);
    return values.length === 0 ? undefined : holdsForSome(values, test);
  };
}

function compileTest(test: Test): ValueTest {
  switch (test.kind) {
    case 'equals':
      return equalsOneOf(test.literals);
    case 'equalsCaseSensitive':
      return equalsCaseSensitive(test.texts);
    case 'notEquals': {
      const equals = equalsOneOf([test.literal]);
      return (value) => negate(equals(value));
    }
    case 'lt':
    case 'lte':
    case 'gt':
    case 'gte':
      return isOrdered(test.literal, ACCEPTED_ORDERS[test.kind]);
    case 'range': {
      const ends = [isOrdered(test.low, ACCEPTED_ORDERS.gte), isOrdered(test.high, ACCEPTED_ORDERS.lte)];
      return (value) => holdsForAll(ends, (end) => end(value));
    }
    case 'startsWith':
    case 'containsWordStartingWith':
    case 'contains':
    case 'fullText':
    case 'fuzzy':
    case 'regexp':
      return onText(compileTextTest(test.kind, test.text));
  }
}
