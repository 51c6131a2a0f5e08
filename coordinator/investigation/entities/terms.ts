// The index of entities. A term is a path, a way to read a value, and the value read in that way.
// If a filter holds for a document, the document has the terms that `lookupOf` asks for.
import { createHash } from 'node:crypto';
import { textKeyOf } from '../../../core/filters/comparison.js';
import { decimalOf } from '../../../core/filters/decimal.js';
import { momentOf } from '../../../core/filters/moment.js';
import type { Filter, Literal, OrderedLiteral, Path, Test } from '../../../core/filters/syntax.js';
import { wordsIn } from '../../../core/filters/text-tests.js';

/** A longer value is cut, which only lets more entities through to the filter itself. */
const MOST_KEY_BYTES = 64;

const FIRST_DAY = -(2 ** 31);
const LAST_DAY = 2 ** 31 - 1;
const ENDS_OF_TIME: Readonly<Record<string, number>> = { '-infinity': FIRST_DAY, infinity: LAST_DAY };

type Way = 'text' | 'word' | 'number' | 'day';

/** The terms from `low` to `high`, with both. */
export interface Span {
  readonly kind: 'span';
  readonly low: Buffer;
  readonly high: Buffer;
}

/** `all` of nothing is every entity. */
export type Lookup = Span | { readonly kind: 'all' | 'any'; readonly operands: readonly Lookup[] };

const EVERY: Lookup = { kind: 'all', operands: [] };

export function termsOf(document: unknown): Buffer[] {
  const terms = new Map<string, Buffer>();
  const places = new Map<string, Buffer>();
  const visit = (node: unknown, path: Path): void => {
    if (Array.isArray(node)) {
      node.forEach((item) => visit(item, path));
    } else if (typeof node === 'object' && node !== null) {
      Object.entries(node).forEach(([name, value]) => visit(value, [...path, name]));
    } else if (typeof node === 'string') {
      const spelling = JSON.stringify(path);
      for (const [way, key] of keysOf(path, node.trim())) {
        const place = places.get(way + spelling) ?? placeOf(path, way);
        places.set(way + spelling, place);
        const one = termAt(place, key);
        terms.set(one.toString('latin1'), one);
      }
    }
  };
  visit(document, []);
  return [...terms.values()];
}

function* keysOf(path: Path, text: string): Generator<[Way, string]> {
  yield ['text', textKeyOf(text)];
  for (const word of hasWords(path) ? wordsIn(text) : []) {
    yield ['word', word];
  }
  const decimal = decimalOf(text);
  if (decimal !== undefined) {
    yield ['number', decimal];
  }
  const day = Object.hasOwn(ENDS_OF_TIME, text) ? ENDS_OF_TIME[text] : momentOf(text)?.day;
  if (day !== undefined) {
    yield ['day', dayKey(day)];
  }
}

/** `username` is who asks, which decides `entity.mine`. */
export function lookupOf(filter: Filter, username: string): Lookup {
  switch (filter.kind) {
    case 'all':
    case 'any':
      return { kind: filter.kind, operands: filter.operands.map((operand) => lookupOf(operand, username)) };
    case 'same-value':
      return lookupOf(filter.operand, username);
    case 'some-value':
      return filter.path[0] === 'entity' && filter.path[1] === 'mine'
        ? lookupOfMine(filter.test, username)
        : lookupOfTest(filter.path, filter.test);
    case 'not':
    case 'exists':
    case 'count':
      return EVERY;
  }
}

function lookupOfMine(test: Test, username: string): Lookup {
  return test.kind === 'equals' && test.literals.every((one) => one.kind === 'boolean' && one.isTrue)
    ? exactly(term(['entity', 'users'], 'text', textKeyOf(username)))
    : EVERY;
}

function lookupOfTest(path: Path, test: Test): Lookup {
  switch (test.kind) {
    case 'equals':
      return { kind: 'any', operands: test.literals.map((literal) => lookupOfLiteral(path, literal)) };
    case 'equalsCaseSensitive':
      return {
        kind: 'any',
        operands: test.texts.map((text) => exactly(term(path, 'text', textKeyOf(text)))),
      };
    case 'startsWith':
      return startingWith(term(path, 'text', textKeyOf(test.text)));
    case 'fullText':
    case 'containsWordStartingWith': {
      const words = hasWords(path) ? wordsIn(test.text).map((word) => term(path, 'word', word)) : [];
      const open = test.kind === 'fullText' ? undefined : words.at(-1);
      return { kind: 'all', operands: words.map((word) => (word === open ? startingWith : exactly)(word)) };
    }
    case 'lt':
    case 'lte':
      return days(path, undefined, test.literal);
    case 'gt':
    case 'gte':
      return days(path, test.literal, undefined);
    case 'range':
      return days(path, test.low, test.high);
    case 'notEquals':
    case 'contains':
    case 'fuzzy':
    case 'regexp':
      return EVERY;
  }
}

function lookupOfLiteral(path: Path, literal: Literal): Lookup {
  switch (literal.kind) {
    case 'text':
      return exactly(term(path, 'text', textKeyOf(literal.written)));
    case 'number':
      return exactly(term(path, 'number', literal.decimal));
    case 'moment':
      return days(path, literal, literal);
    case 'boolean':
      return EVERY;
  }
}

function days(path: Path, ...ends: [OrderedLiteral | undefined, OrderedLiteral | undefined]): Lookup {
  const [low, high] = ends.map((end) => (end?.kind === 'moment' ? end.moment.day : undefined));
  return low === undefined && high === undefined
    ? EVERY
    : {
        kind: 'span',
        low: term(path, 'day', dayKey(low ?? FIRST_DAY)),
        high: term(path, 'day', dayKey(high ?? LAST_DAY)),
      };
}

function exactly(one: Buffer): Span {
  return { kind: 'span', low: one, high: one };
}

/** No text has the byte 255. */
function startingWith(start: Buffer): Span {
  return { kind: 'span', low: start, high: Buffer.concat([start, Buffer.of(255)]) };
}

/** Ids and times would add many words that nobody looks for. */
function hasWords(path: Path): boolean {
  return path[0] !== 'entity';
}

function dayKey(day: number): string {
  return (day - FIRST_DAY).toString(16).padStart(8, '0');
}

function term(path: Path, way: Way, key: string): Buffer {
  return termAt(placeOf(path, way), key);
}

function placeOf(path: Path, way: Way): Buffer {
  return createHash('sha256')
    .update(JSON.stringify([path, way]))
    .digest()
    .subarray(0, 4);
}

function termAt(place: Buffer, key: string): Buffer {
  return Buffer.concat([place, Buffer.from(key).subarray(0, MOST_KEY_BYTES)]);
}
