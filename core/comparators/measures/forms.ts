/** The comparators by which two values agree if they can be reduced to the same form. */
import { groupBy } from '../../collections/group-by.js';
import { nicknameGroupsOf } from '../../values/nicknames.js';
import { legalFormOf } from '../../values/noise-words.js';
import { doubleMetaphonesOf, metaphoneOf, soundexOf } from '../../values/phonetic.js';
import { wordsOf } from '../../values/words.js';
import type { NicknameGroups } from '../kinds.js';
import { rememberRecent } from '../memo.js';
import { unorderedDateOf } from './dates.js';
import { type Measure, measureBy } from './measure.js';

const NOT_LETTERS = /[^\p{L}\p{M}]+/gu;
const NOT_LETTERS_OR_DIGITS = /[^\p{L}\p{M}\p{N}]+/gu;

type FormReader = (value: string) => readonly string[];

export const FORMS = {
  letters: formReader((value) => [value.replace(NOT_LETTERS, '')]),
  spaceless: formReader((value) => [value.replace(NOT_LETTERS_OR_DIGITS, '')]),
  'sorted-words': formReader((value) => [wordsOf(value).toSorted().join(' ')]),
  soundex: formReader((value) => [soundOf(value, soundexOf)]),
  metaphone: formReader((value) => [soundOf(value, metaphoneOf)]),
  'double-metaphone': formReader(doubleSoundsOf),
  'legal-form': formReader((value) => [legalFormOf(value) ?? '']),
  nickname: formReader((value) => nicknameForms(value, nicknameGroupsOf)),
  'date-swapped': formReader((value) => [unorderedDateOf(value) ?? '']),
};

export const OTHER_LEGAL_FORM = measureBy(
  (value) => FORMS['legal-form'](value)[0],
  (left, right) => left !== right,
);

export function sharedFormMeasure(formsOf: FormReader): Measure {
  return measureBy(formsOf, (left, right) => left.some((form) => right.includes(form)));
}

export function nicknameReader(groups: NicknameGroups | undefined): FormReader {
  if (groups === undefined) {
    return FORMS.nickname;
  }
  const entries = groups.flatMap((names, group) => names.map((name) => ({ name, group })));
  const byName = groupBy(entries, ({ name }) => name);
  const groupsOf = (name: string): number[] => byName.get(name)?.map(({ group }) => group) ?? [];
  return formReader((value) => nicknameForms(value, groupsOf));
}

/** An empty form is none: values that have nothing to compare do not agree. */
function formReader(formsOf: FormReader): FormReader {
  return rememberRecent((value) => formsOf(value).filter((form) => form !== ''));
}

/** A word that has no code, such as a number, stands for itself. */
function soundOf(value: string, codeOf: (word: string) => string): string {
  return wordsOf(value)
    .map((word) => codeOf(word) || word)
    .join(' ');
}

function doubleSoundsOf(value: string): string[] {
  const codes = wordsOf(value).map((word) => [word, ...doubleMetaphonesOf(word)]);
  return [
    codes.map(([word, primary]) => primary ?? word).join(' '),
    codes.map((choices) => choices.at(-1)).join(' '),
  ];
}

/** The value itself, and the value with a group's number in place of all of it or of its first word. */
function nicknameForms(value: string, groupsOf: (name: string) => readonly number[]): string[] {
  const space = value.indexOf(' ');
  const ofFirstWord = space < 0 ? [] : groupsOf(value.slice(0, space));
  return [
    value,
    ...groupsOf(value).map((group) => `\\${group}`),
    ...ofFirstWord.map((group) => `\\${group}${value.slice(space)}`),
  ];
}
