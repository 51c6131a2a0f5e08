// Spreadsheets and data frames take any run of digits for a number, and save it as one.

import { unreadable } from './reading.js';

const SCIENTIFIC = /^\d(?:[.,]\d+)?e\+\d+$/i;
const WHOLE_FLOAT = /^\d+\.0$/;
const LEADING_ZEROS = /^0+(?=[1-9]\d*$|0$)/;

export const DIGITS_LOST = unreadable('was saved in scientific notation, which loses digits');

/** 1.23457E+11 stands for a million different codes. */
export function hasLostDigits(text: string): boolean {
  return SCIENTIFIC.test(text);
}

export function withoutPointZero(text: string): string {
  return WHOLE_FLOAT.test(text) ? text.slice(0, -'.0'.length) : text;
}

/** Changes only text that is all digits. */
export function withoutLeadingZeros(text: string): string {
  return text.replace(LEADING_ZEROS, '');
}
