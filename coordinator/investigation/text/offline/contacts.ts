import { findPhoneNumbersInText, isSupportedCountry } from 'libphonenumber-js';
import type { FoundMention } from '../mention.js';
import { SCORES } from './scores.js';

/** Every repeat is bounded, as the standard bounds it, so the time is linear in the text. */
const EMAIL =
  /(?<![\p{L}\p{N}])[\p{L}\p{N}][\p{L}\p{N}._%+'-]{0,63}@(?:[\p{L}\p{N}-]{1,63}\.){1,8}\p{L}{2,24}/gu;

/** A number of some other country, or of no known one: 020 7946 0958, (415) 555-0132 or +44 7700 900123. */
const LIKE_A_PHONE =
  /(?<![\p{L}\p{N}+/-]|\d[ .])(?:(?:\+|\(?0)\d(?:\)?[ -]?\d){7,12}|(?:\(\d{3}\) ?|\d{3}[-.])\d{3}[-.]\d{4})(?![\p{L}\p{N}]|[-./]\d)/gu;

export function findEmails(text: string): FoundMention[] {
  return matchesOf(text, EMAIL, { kind: 'email', score: SCORES.formal });
}

/** `region` is the country of a number that has no country code. */
export function findPhones(text: string, region: string | undefined): FoundMention[] {
  const options = region !== undefined && isSupportedCountry(region) ? { defaultCountry: region } : {};
  const valid = findPhoneNumbersInText(text, options).map(({ startsAt, endsAt }): FoundMention => ({
    kind: 'phone',
    start: startsAt,
    end: endsAt,
    score: SCORES.formal,
  }));
  return [...valid, ...matchesOf(text, LIKE_A_PHONE, { kind: 'phone', score: SCORES.guessed })];
}

function matchesOf(text: string, pattern: RegExp, as: Pick<FoundMention, 'kind' | 'score'>): FoundMention[] {
  return Array.from(text.matchAll(pattern), ({ 0: matched, index }) => ({
    ...as,
    start: index,
    end: index + matched.length,
  }));
}
