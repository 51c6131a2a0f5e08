/** What a comparator's number may be, whether it comes from a model file or over the wire. */
import type { Comparator } from './kinds.js';
import { MAX_EDITS } from './measures/edit-distance.js';
import { thousandths } from './measures/measure.js';
import { asTolerance, TOLERANCE_DIGITS } from './measures/numbers.js';

const MOST_SHARED = 1000;
const MOST_PERCENT = 1000;
const MOST_DAYS = 36_500;
const MOST_YEARS = 1000;

/** Nearly half way round the Earth. */
const MOST_METRES = 20_000_000;

export interface OutOfRange {
  readonly setting: 'max' | 'min' | 'within' | 'metres';
  readonly given: number;
  /** Completes "it must be". */
  readonly allowed: string;
}

export function outOfRange(comparator: Comparator): OutOfRange | undefined {
  if (comparator.kind === 'edit-distance') {
    return comparator.max === 'by-length' ? undefined : checkWhole('max', comparator.max, 1, MAX_EDITS);
  }
  if (comparator.kind === 'shared') {
    return checkWhole('min', comparator.min, 1, MOST_SHARED);
  }
  if ('min' in comparator) {
    const { min } = comparator;
    const isAllowed = min > 0 && min <= 1 && thousandths(min) / 1000 === min;
    return isAllowed
      ? undefined
      : { setting: 'min', given: min, allowed: 'from 0.001 to 1, with at most 3 decimals' };
  }
  if (comparator.kind === 'distance') {
    const { metres } = comparator;
    return checkDecimal('metres', metres, metres >= 1 && metres <= MOST_METRES, 'from 1 m to 20,000 km');
  }
  if (!('within' in comparator)) {
    return undefined;
  }
  const { kind, within } = comparator;
  switch (kind) {
    case 'number':
      return checkDecimal('within', within, within > 0, 'above 0');
    case 'percent':
      return checkDecimal(
        'within',
        within,
        within > 0 && within <= MOST_PERCENT,
        `above 0 and up to ${MOST_PERCENT}`,
      );
    case 'days':
      return checkWhole('within', within, 1, MOST_DAYS);
    case 'years':
      return checkWhole('within', within, 0, MOST_YEARS);
  }
}

function checkWhole(
  setting: OutOfRange['setting'],
  given: number,
  least: number,
  most: number,
): OutOfRange | undefined {
  return Number.isInteger(given) && given >= least && given <= most
    ? undefined
    : { setting, given, allowed: `a whole number from ${least} to ${most}` };
}

function checkDecimal(
  setting: OutOfRange['setting'],
  given: number,
  isInRange: boolean,
  range: string,
): OutOfRange | undefined {
  return isInRange && asTolerance(given) !== undefined
    ? undefined
    : { setting, given, allowed: `${range}, with at most ${TOLERANCE_DIGITS} digits` };
}
