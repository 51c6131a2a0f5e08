import type { Moment } from './moment.js';

/** The names that lead from a document to some of its values. */
export type Path = readonly string[];

/** A value in a filter. Its kind decides how a document's value is read to be compared with it. */
export type Literal =
  | { readonly kind: 'text'; readonly written: string }
  | { readonly kind: 'number'; readonly written: string; readonly decimal: string }
  | { readonly kind: 'moment'; readonly written: string; readonly moment: Moment }
  | { readonly kind: 'boolean'; readonly written: string; readonly isTrue: boolean };

export type OrderedLiteral = Exclude<Literal, { kind: 'boolean' }>;

export type Order = 'lt' | 'lte' | 'gt' | 'gte';

export type TextTestKind =
  'startsWith' | 'containsWordStartingWith' | 'contains' | 'fullText' | 'fuzzy' | 'regexp';

/** What a condition asks of one value. */
export type Test =
  | { readonly kind: 'equals'; readonly literals: readonly Literal[] }
  | { readonly kind: 'equalsCaseSensitive'; readonly texts: readonly string[] }
  | { readonly kind: 'notEquals'; readonly literal: Literal }
  | { readonly kind: Order; readonly literal: OrderedLiteral }
  | { readonly kind: 'range'; readonly low: OrderedLiteral; readonly high: OrderedLiteral }
  | { readonly kind: TextTestKind; readonly text: string };

/** Every path is whole, inside `same-value` too. */
export type Filter =
  | { readonly kind: 'all' | 'any'; readonly operands: readonly Filter[] }
  | { readonly kind: 'not'; readonly operand: Filter }
  | { readonly kind: 'same-value'; readonly group: Path; readonly operand: Filter }
  | { readonly kind: 'exists'; readonly path: Path }
  | { readonly kind: 'some-value' | 'count'; readonly path: Path; readonly test: Test };

/** The path of each condition, as its separate names, since a quoted name may hold a dot. */
export function splitPathsIn(filter: Filter): Path[] {
  switch (filter.kind) {
    case 'all':
    case 'any':
      return filter.operands.flatMap(splitPathsIn);
    case 'not':
    case 'same-value':
      return splitPathsIn(filter.operand);
    case 'exists':
    case 'some-value':
    case 'count':
      return [filter.path];
  }
}

/** The paths of the nested values that `inSameAttributeValue` holds its conditions to. */
export function groupsIn(filter: Filter): Path[] {
  switch (filter.kind) {
    case 'all':
    case 'any':
      return filter.operands.flatMap(groupsIn);
    case 'not':
      return groupsIn(filter.operand);
    case 'same-value':
      return [filter.group, ...groupsIn(filter.operand)];
    case 'exists':
    case 'some-value':
    case 'count':
      return [];
  }
}
