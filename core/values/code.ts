import { type Reading, valueOrMissing } from './reading.js';
import { DIGITS_LOST, hasLostDigits, withoutLeadingZeros, withoutPointZero } from './spreadsheet-damage.js';
import { normaliseText } from './text.js';

const SPACE_BESIDE_NUMBER = /(?<=\p{N}) | (?=\p{N})/gu;

export function readCode(text: string, keepAccents = false): Reading {
  if (hasLostDigits(text)) {
    return DIGITS_LOST;
  }
  const code = normaliseText(withoutPointZero(text), keepAccents).replace(SPACE_BESIDE_NUMBER, '');
  return valueOrMissing(withoutLeadingZeros(code));
}
