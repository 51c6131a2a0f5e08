import { LONGEST_ALIGNED, overCodePoints } from '../code-points.js';
import type { Ratio } from './measure.js';

const LONGEST_REWARDED_PREFIX = 4;
const NOTHING_ALIKE: Ratio = { part: 0, whole: 1 };

// Reused by every call.
const taken = new Uint8Array(LONGEST_ALIGNED);
const matched = new Uint16Array(LONGEST_ALIGNED);

/** For text of up to `LONGEST_ALIGNED` code points. */
export const jaro = overCodePoints(unitJaro);

/** Each code point of a common prefix closes a tenth of the gap to 1, if Jaro's similarity is above 0.7. */
export const jaroWinkler = overCodePoints((left, right): Ratio => {
  const plain = unitJaro(left, right);
  const { part, whole } = plain;
  if (10 * part <= 7 * whole) {
    return plain;
  }
  let prefix = 0;
  while (prefix < LONGEST_REWARDED_PREFIX && left.charCodeAt(prefix) === right.charCodeAt(prefix)) {
    prefix++;
  }
  return { part: 10 * part + prefix * (whole - part), whole: 10 * whole };
});

function unitJaro(left: string, right: string): Ratio {
  const reach = Math.max(0, (Math.max(left.length, right.length) >> 1) - 1);
  for (let position = 0; position < right.length; position++) {
    taken[position] = 0;
  }
  let matches = 0;
  for (let index = 0; index < left.length; index++) {
    const unit = left.charCodeAt(index);
    const end = Math.min(right.length, index + reach + 1);
    for (let position = Math.max(0, index - reach); position < end; position++) {
      if (right.charCodeAt(position) === unit && taken[position] === 0) {
        taken[position] = 1;
        matched[matches++] = unit;
        break;
      }
    }
  }
  if (matches === 0) {
    return NOTHING_ALIKE;
  }

  let outOfOrder = 0;
  for (let position = 0, match = 0; match < matches; position++) {
    if (taken[position] === 1 && right.charCodeAt(position) !== matched[match++]) {
      outOfOrder++;
    }
  }
  const area = left.length * right.length;
  return {
    part: matches * matches * (left.length + right.length) + (matches - (outOfOrder >> 1)) * area,
    whole: 3 * area * matches,
  };
}
