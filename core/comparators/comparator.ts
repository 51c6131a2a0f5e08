import { editDistance } from './edit-distance.js';

/** When two normalised values agree. */
export type Comparator =
  { readonly kind: 'exact' } | { readonly kind: 'edit-distance'; readonly max: number };

export function agree(comparator: Comparator, left: string, right: string): boolean {
  switch (comparator.kind) {
    case 'exact':
      return left === right;
    case 'edit-distance':
      return editDistance(left, right, comparator.max) <= comparator.max;
  }
}

/** How many edits apart two values may be and still agree. */
export function editsAllowed(comparator: Comparator): number {
  switch (comparator.kind) {
    case 'exact':
      return 0;
    case 'edit-distance':
      return comparator.max;
  }
}

/** Whether values that agree by `strict` always agree by `loose` as well. */
export function implies(strict: Comparator, loose: Comparator): boolean {
  return editsAllowed(strict) <= editsAllowed(loose);
}

export function describeComparator(comparator: Comparator): string {
  switch (comparator.kind) {
    case 'exact':
      return 'exact';
    case 'edit-distance':
      return comparator.max === 1 ? 'within 1 edit' : `within ${comparator.max} edits`;
  }
}
