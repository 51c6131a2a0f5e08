import type { Filter, Literal, Order, Path, Test } from './syntax.js';

const VERBS = { be: 'is', start: 'starts', contain: 'contains', have: 'has', match: 'matches' };

type Phrase = readonly [verb: keyof typeof VERBS, rest: string];

const ORDER_WORDS: Readonly<Record<Order, Record<'number' | 'other', string>>> = {
  lt: { number: 'less than', other: 'before' },
  lte: { number: 'at most', other: 'no later than' },
  gt: { number: 'more than', other: 'after' },
  gte: { number: 'at least', other: 'no earlier than' },
};

/** A clause that can follow "rows where". */
export function describeFilter(filter: Filter): string {
  return describe(filter, false, undefined);
}

/** A `not` is carried down to the conditions, where it reads best. `outer` is the word that joins this to others. */
function describe(filter: Filter, isNegated: boolean, outer: string | undefined): string {
  switch (filter.kind) {
    case 'all':
    case 'any': {
      const word = (filter.kind === 'all') === isNegated ? 'or' : 'and';
      const joined = filter.operands.map((operand) => describe(operand, isNegated, word)).join(` ${word} `);
      return outer === undefined || outer === word ? joined : `(${joined})`;
    }
    case 'not':
      return describe(filter.operand, !isNegated, outer);
    case 'same-value': {
      const which = isNegated ? `${nameOf(filter.group)} has a value, and for each` : 'for one and the same';
      return `${which} ${nameOf(filter.group)} (${describe(filter.operand, isNegated, undefined)})`;
    }
    case 'exists':
      return `${nameOf(filter.path)} ${isNegated ? 'is missing' : 'has a value'}`;
    case 'count':
      return `the number of values of ${nameOf(filter.path)} is ${isNegated ? 'not ' : ''}${phraseOf(filter.test)[1]}`;
    case 'some-value': {
      const [verb, rest] = phraseOf(filter.test);
      // "Is not" would suggest that a missing value passes.
      return `${nameOf(filter.path)} ${isNegated ? `is known not to ${verb}` : VERBS[verb]} ${rest}`;
    }
  }
}

function phraseOf(test: Test): Phrase {
  switch (test.kind) {
    case 'equals':
      return ['be', oneOf(test.literals.map(show))];
    case 'equalsCaseSensitive':
      return ['be', `${oneOf(test.texts.map(quote))} (case-sensitive)`];
    case 'notEquals':
      return ['be', `something other than ${show(test.literal)}`];
    case 'lt':
    case 'lte':
    case 'gt':
    case 'gte':
      return [
        'be',
        `${ORDER_WORDS[test.kind][test.literal.kind === 'number' ? 'number' : 'other']} ${show(test.literal)}`,
      ];
    case 'range':
      return ['be', `from ${show(test.low)} to ${show(test.high)} inclusive`];
    case 'startsWith':
      return ['start', `with ${quote(test.text)}`];
    case 'containsWordStartingWith':
      return ['have', `a word that starts with ${quote(test.text)}`];
    case 'contains':
      return ['contain', quote(test.text)];
    case 'fullText':
      return ['have', `all the words of ${quote(test.text)}`];
    case 'fuzzy':
      return ['be', `spelt nearly as ${quote(test.text)}`];
    case 'regexp':
      return ['match', `the pattern ${quote(test.text)}`];
  }
}

function oneOf(choices: readonly string[]): string {
  return `${choices.length > 1 ? 'one of ' : ''}${choices.join(', ')}`;
}

function show({ kind, written }: Literal): string {
  return kind === 'text' ? quote(written) : written;
}

function nameOf(path: Path): string {
  return path.map((step) => (/^[\p{L}\p{M}\p{N}_$]+$/u.test(step) ? step : quote(step))).join('.');
}

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
