import { agree, type Comparator } from '../../../core/comparators/comparator.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import type { Condition } from '../../model/comparison.js';

/** What a site would find of one pair that is in memory. */
export function conditionHolds(
  condition: Condition,
  enquiry: NormalisedRecord,
  row: NormalisedRecord,
): boolean {
  switch (condition.kind) {
    case 'all':
      return condition.conditions.every((part) => conditionHolds(part, enquiry, row));
    case 'any':
      return condition.conditions.some((part) => conditionHolds(part, enquiry, row));
    case 'compare':
      return (
        agreeing(condition.comparator, enquiry.get(condition.attribute), row.get(condition.against)) === true
      );
    case 'swapped': {
      const [first, second] = condition.attributes;
      const across = agreeing(condition.comparator, enquiry.get(first), row.get(second));
      const back = agreeing(condition.comparator, enquiry.get(second), row.get(first));
      return (across ?? back) === true && back !== false;
    }
    case 'one-value': {
      const [value, ...others] = new Set(condition.attributes.flatMap((name) => enquiry.get(name) ?? []));
      const cells = condition.attributes.map((name) => row.get(name)).filter((cell) => cell !== undefined);
      return (
        value !== undefined &&
        others.length === 0 &&
        cells.length > 0 &&
        cells.every((cell) => cell.includes(value))
      );
    }
  }
}

/** Undefined if either side is missing. */
function agreeing(
  comparator: Comparator,
  ours: readonly string[] | undefined,
  theirs: readonly string[] | undefined,
): boolean | undefined {
  return theirs && ours?.some((own) => theirs.some((other) => agree(comparator, own, other)));
}
