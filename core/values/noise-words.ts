import { type FoundPhrase, Phrases, replacePhrases, type Replacements } from './phrases.js';
import { ADDRESS_NOISE, ADDRESS_SPELLINGS } from './word-lists/address-words.js';
import { FORMS_ONLY_AT_THE_END, LEGAL_FORMS } from './word-lists/legal-forms.js';
import { ORGANISATION_NOISE, ORGANISATION_SPELLINGS } from './word-lists/organisation-words.js';
import type { Spellings } from './word-lists/word-list.js';
import { wordsOf } from './words.js';

const STANDARD_ADDRESS_WORDS = replacementsFor(ADDRESS_SPELLINGS);
const STANDARD_ORGANISATION_WORDS = replacementsFor(ORGANISATION_SPELLINGS);

/** Made on first use: splitting the Japanese and Chinese forms into words loads a dictionary. */
let legalForms: Phrases<string> | undefined;

/** German joins the word for street to the street's name, or does not. */
const JOINED_STREET = /(?<=[a-z]{3})(?:strasse|str)\b/g;

/** The telling words of a normalised address, in standard spellings. All its words if none is telling. */
export function addressWords(value: string): string[] {
  const words = replacePhrases(STANDARD_ADDRESS_WORDS, wordsOf(value.replace(JOINED_STREET, '')));
  const telling = words.filter((word) => !ADDRESS_NOISE.has(word));
  return telling.length > 0 ? telling : words;
}

/** The telling words of an organisation's normalised name, in standard spellings. All if none is telling. */
export function organisationWords(value: string): string[] {
  const words = wordsOf(value);
  const name = replacePhrases(STANDARD_ORGANISATION_WORDS, separateLegalForm(words).name);
  const telling = name.filter((word) => !ORGANISATION_NOISE.has(word));
  return telling.length > 0 ? telling : words;
}

/** The standard spelling of the last legal form in an organisation's normalised name. */
export function legalFormOf(value: string): string | undefined {
  return separateLegalForm(wordsOf(value)).form;
}

function separateLegalForm(words: readonly string[]): { name: string[]; form: string | undefined } {
  const name: string[] = [];
  let form: string | undefined;
  let start = 0;
  while (start < words.length) {
    const found = legalFormAt(words, start);
    if (found === undefined) {
      name.push(...words.slice(start, start + 1));
    } else {
      form = found.meaning;
    }
    start += found?.length ?? 1;
  }
  return { name, form };
}

function legalFormAt(words: readonly string[], start: number): FoundPhrase<string> | undefined {
  legalForms ??= new Phrases(
    standardsOf(LEGAL_FORMS).map(([spelling, form]) => [wordsOf(spelling).join(' '), form]),
  );
  const found = legalForms.at(words, start);
  if (found === undefined || found.length === words.length) {
    return undefined;
  }
  const end = start + found.length;
  const isAmbiguous = FORMS_ONLY_AT_THE_END.has(words.slice(start, end).join(''));
  return isAmbiguous && end < words.length ? undefined : found;
}

function replacementsFor(spellings: Spellings): Replacements {
  return new Phrases(standardsOf(spellings).map(([spelling, standard]) => [spelling, standard.split(' ')]));
}

function standardsOf(spellings: Spellings): (readonly [spelling: string, standard: string])[] {
  return Object.entries(spellings).flatMap(([standard, others]) =>
    [standard, ...others].map((spelling) => [spelling, standard] as const),
  );
}
