import { createRequire } from 'node:module';
import type * as PhoneNumbers from 'libphonenumber-js';
import { type Reading, unreadable, valueOrMissing } from './reading.js';
import { DIGITS_LOST, hasLostDigits, withoutLeadingZeros, withoutPointZero } from './spreadsheet-damage.js';

const KEPT_DIGITS = 10;
/** A shorter number is an extension or a fragment, which strangers share. */
const MIN_DIGITS = 6;
/** The limit of the international plan. More digits are two numbers in one value. */
const MAX_DIGITS = 15;

const EXTENSION = /(?:x|ext(?:n|ension)?|#)[ .:=]{0,3}\d{1,6}\)?$/i;
const NOT_DIGITS = /\D+/g;

// Loaded on first use: the world's numbering plans would add a tenth of a second to every command.
const load: (name: 'libphonenumber-js') => typeof PhoneNumbers = createRequire(import.meta.url);
let library: typeof PhoneNumbers | undefined;

/** The last ten digits, or with a region the whole international number. */
export function readPhone(text: string, region?: string): Reading {
  if (hasLostDigits(text)) {
    return DIGITS_LOST;
  }
  const number = withoutPointZero(text).normalize('NFKC').replace(EXTENSION, '');
  return region === undefined ? readLastDigits(number) : readInternational(number, region);
}

export function isPhoneRegion(region: string): region is PhoneNumbers.CountryCode {
  return phoneNumbers().isSupportedCountry(region);
}

function readLastDigits(number: string): Reading {
  const digits = withoutLeadingZeros(number.replace(NOT_DIGITS, ''));
  if (digits.length > MAX_DIGITS) {
    return unreadable('has too many digits for one phone number');
  }
  const kept = withoutLeadingZeros(digits.slice(-KEPT_DIGITS));
  return kept.length < MIN_DIGITS
    ? unreadable('has too few digits for a phone number')
    : valueOrMissing(kept);
}

function readInternational(number: string, region: string): Reading {
  const parsed = isPhoneRegion(region)
    ? phoneNumbers().parsePhoneNumberFromString(number, region)
    : undefined;
  return parsed?.isPossible() === true
    ? valueOrMissing(parsed.number)
    : unreadable(`is not a phone number that could be dialled from ${region}`);
}

function phoneNumbers(): typeof PhoneNumbers {
  library ??= load('libphonenumber-js');
  return library;
}
