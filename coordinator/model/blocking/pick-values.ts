import { at } from '../../../core/collections/at.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import { MOST_PICKED, type Picker } from './blocker.js';
import { NearestValues } from './nearest-values.js';

const NUMBER = /^-?\d+(\.\d+)?$/;

/** The values whose rows pass for an enquiry, each once. */
export type PickValues = (enquiry: NormalisedRecord) => string[];

/** `distinct` are the site's values of the picker's attribute, in any order. */
export function pickingFrom(picker: Picker, distinct: readonly string[]): PickValues {
  const around =
    (near: (value: string) => string[]): PickValues =>
    (enquiry) => [...new Set((enquiry.get(picker.attribute) ?? []).flatMap((own) => [own, ...near(own)]))];

  switch (picker.kind) {
    case 'top-k': {
      const index = new NearestValues(distinct, picker.tokens);
      return around((own) => index.nearest(own, picker.k).map(({ value }) => value));
    }
    case 'sorted-neighbourhood':
      return around(neighboursAmong(distinct, picker.window));
    case 'function':
      return (enquiry) => {
        const kept = distinct.filter((value) => picker.keeps(value, enquiry));
        if (kept.length > MOST_PICKED) {
          throw new MatchtreeError(
            'limit',
            `The blocker's function keeps ${kept.length} values of "${picker.attribute}" for one enquiry, and may keep ${MOST_PICKED}. Make it stricter, or use a rule.`,
          );
        }
        return kept;
      };
  }
}

interface Place {
  readonly value: string;
  /** Numbers go by size, and before any other text. */
  readonly size: number;
}

function placeOf(value: string): Place {
  return { value, size: NUMBER.test(value) ? Number(value) : Infinity };
}

function isBefore(left: Place, right: Place): boolean {
  return left.size === right.size ? left.value < right.value : left.size < right.size;
}

function neighboursAmong(distinct: readonly string[], window: number): (own: string) => string[] {
  const sorted = distinct.map(placeOf).sort((left, right) => (isBefore(left, right) ? -1 : 1));
  return (own) => {
    const place = placeOf(own);
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      [low, high] = isBefore(at(sorted, middle), place) ? [middle + 1, high] : [low, middle];
    }
    const after = sorted[low]?.value === own ? low + 1 : low;
    return sorted.slice(Math.max(0, low - window), after + window).map(({ value }) => value);
  };
}
