import type { Random } from './random.js';
import {
  FEMALE_ENDINGS,
  MALE_ENDINGS,
  MIDDLES,
  ONSETS,
  PLACE_ENDINGS,
  SURNAME_ENDINGS,
  VOWELS,
} from './word-lists.js';

// The parts are few on purpose. Real names have many neighbours one edit away; random letters have
// none, and would flatter a fuzzy index.

const LONG_SURNAME_SHARE = 0.15;

export function madeUpSurname(random: Random): string {
  const extraSyllable = random.chance(LONG_SURNAME_SHARE) ? syllable(random) : '';
  return stem(random) + extraSyllable + random.pick(SURNAME_ENDINGS);
}

export function madeUpFemaleName(random: Random): string {
  return stem(random) + random.pick(FEMALE_ENDINGS);
}

export function madeUpMaleName(random: Random): string {
  return stem(random) + random.pick(MALE_ENDINGS);
}

export function madeUpPlaceName(random: Random): string {
  return stem(random) + random.pick(['e', 'en', 'er', 'ing']) + random.pick(PLACE_ENDINGS);
}

function stem(random: Random): string {
  return random.pick(ONSETS) + syllable(random);
}

function syllable(random: Random): string {
  return random.pick(VOWELS) + random.pick(MIDDLES);
}
