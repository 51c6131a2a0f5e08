import { readNumber } from '../values/number.js';

/** Stricter than an attribute's number: whether 1,500 is above 2 depends on who wrote it. */
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The one spelling of the number, with all its digits. Undefined if the text is not a number. */
export function decimalOf(text: string): string | undefined {
  const reading = PLAIN_NUMBER.test(text) ? readNumber(text) : undefined;
  return reading?.kind === 'value' ? reading.value : undefined;
}

/** Negative if `left` is the smaller. Both are as `decimalOf` spells them. */
export function compareDecimals(left: string, right: string): number {
  if (left === right) {
    return 0;
  }
  const sign = left.startsWith('-') ? -1 : 1;
  if (left.startsWith('-') !== right.startsWith('-')) {
    return sign;
  }
  return sign * (wholeLength(left) - wholeLength(right) || (left < right ? -1 : 1));
}

function wholeLength(decimal: string): number {
  const point = decimal.indexOf('.');
  return point === -1 ? decimal.length : point;
}
