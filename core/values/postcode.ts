import { type Reading, valueOrMissing } from './reading.js';
import { DIGITS_LOST, hasLostDigits, withoutLeadingZeros, withoutPointZero } from './spreadsheet-damage.js';
import { normaliseText } from './text.js';

/** Not with three digits before the gap, as in Japan, nor with eight in a row, as in Brazil. */
const ZIP_PLUS_FOUR = /^(?:\d{5} ?|\d{4} )\d{4}$/;

export function readPostcode(text: string): Reading {
  if (hasLostDigits(text)) {
    return DIGITS_LOST;
  }
  const spaced = normaliseText(withoutPointZero(text));
  const postcode = ZIP_PLUS_FOUR.test(spaced) ? spaced.slice(0, -4) : spaced;
  return valueOrMissing(withoutLeadingZeros(postcode.replaceAll(' ', '')));
}
