import {
  type Comparator as WireComparator,
  ComparatorKind,
} from '../../proto/generated/matchtree/v1/agent.js';
import type { Comparator } from '../comparators/comparator.js';
import { MAX_EDITS } from '../comparators/edit-distance.js';
import { malformed } from './malformed.js';

export function packComparator(comparator: Comparator): WireComparator {
  switch (comparator.kind) {
    case 'exact':
      return { kind: ComparatorKind.COMPARATOR_KIND_EXACT, max: 0 };
    case 'edit-distance':
      return { kind: ComparatorKind.COMPARATOR_KIND_EDIT_DISTANCE, max: comparator.max };
  }
}

export function unpackComparator({ kind, max }: WireComparator): Comparator {
  if (kind === ComparatorKind.COMPARATOR_KIND_EXACT) {
    return { kind: 'exact' };
  }
  if (kind !== ComparatorKind.COMPARATOR_KIND_EDIT_DISTANCE) {
    throw malformed(`comparator kind ${kind} is not on this agent's menu`);
  }
  if (max < 1 || max > MAX_EDITS) {
    throw malformed(`an edit distance allows ${max} edits, but must allow from 1 to ${MAX_EDITS}`);
  }
  return { kind: 'edit-distance', max };
}
