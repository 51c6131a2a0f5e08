import { isDeepStrictEqual } from 'node:util';
import { writeComparator } from '../../core/comparators/written-comparator.js';
import type { Condition } from './comparison.js';
import type { WrittenCondition } from './model-schema.js';

/** `own` are the attributes of its comparison. */
export function writeCondition(condition: Condition, own: readonly string[]): WrittenCondition {
  switch (condition.kind) {
    case 'compare': {
      const { attribute, against, comparator } = condition;
      return {
        ...writeComparator(comparator),
        ...((own.length > 1 || own[0] !== attribute) && { attribute }),
        ...(against !== attribute && { against }),
      };
    }
    case 'swapped':
      return { ...writeComparator(condition.comparator), swapped: [...condition.attributes] };
    case 'one-value':
      return { oneValue: [...condition.attributes] };
    case 'all':
    case 'any': {
      const [first] = condition.conditions;
      // Reading makes a list of a comparator that names no attribute, and that list may lie too deep to write.
      const isOfEvery = (part: Condition, index: number): boolean =>
        first?.kind === 'compare' &&
        isDeepStrictEqual(part, { ...first, attribute: own[index], against: own[index] });
      if (
        first?.kind === 'compare' &&
        condition.kind === 'all' &&
        own.length > 1 &&
        condition.conditions.length === own.length &&
        condition.conditions.every(isOfEvery)
      ) {
        return writeComparator(first.comparator);
      }
      return { [condition.kind]: condition.conditions.map((part) => writeCondition(part, own)) };
    }
  }
}
