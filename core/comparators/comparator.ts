import type { Comparator } from './kinds.js';
import { editDistance } from './measures/edit-distance.js';
import { measureOf } from './measures/measures.js';

export { comparatorKey } from './comparator-key.js';
export { describeComparator } from './description.js';
export { implies } from './implication.js';
export type { Comparator, TokenKind } from './kinds.js';
export { isOnMenu, typesFor } from './scope.js';

/** Symmetric, and defined for any text. */
export function agree(comparator: Comparator, left: string, right: string): boolean {
  // The commonest comparators have nothing to set up, and take less time than finding their measure would.
  if (comparator.kind === 'exact') {
    return left === right;
  }
  if (comparator.kind === 'edit-distance' && comparator.max !== 'by-length') {
    return editDistance(left, right, comparator.max) <= comparator.max;
  }
  return agreesWith(comparator, left)(right);
}

/** As `agree`, with the work on `value` done once. */
export function agreesWith(comparator: Comparator, value: string): (other: string) => boolean {
  return measureOf(comparator).agreesWith(value);
}

/** From 0 to 1. A comparator without degrees gives 1 to values that agree, and 0 to others. */
export function similarity(comparator: Comparator, left: string, right: string): number {
  return measureOf(comparator).similarity(left, right);
}
