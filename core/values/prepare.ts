import anyAscii from 'any-ascii';
import { stemmer } from 'stemmer';
import { finishHash, hashNumber, startHash } from '../comparators/keys/hash.js';
import type { Attribute } from './entity-type.js';
import { normalisePersonName, normaliseProperName } from './names.js';
import { addressWords, organisationWords } from './noise-words.js';
import { compilePattern } from './pattern.js';
import { doubleMetaphonesOf, metaphoneOf, soundexOf } from './phonetic.js';
import { Phrases, replacePhrases } from './phrases.js';
import type { NOISE_LISTS, PLAIN_STEPS, PreparationStep } from './preparation-step.js';
import { normaliseText } from './text.js';
import { wordsOf } from './words.js';

type Preparation = (value: string) => string;
type StepWithSetting = Exclude<PreparationStep, string>;

const PLAIN_PREPARATIONS: Readonly<Record<(typeof PLAIN_STEPS)[number], Preparation>> = {
  'fold-accents': (value) => normaliseText(value),
  // Soft signs and glottal stops come out as apostrophes, which must not split a word.
  transliterate: (value) => normalisePersonName(anyAscii(value)),
  'split-words': (value) => wordsOf(value).join(' '),
  stem: forEachWord(stemmer),
  soundex: forEachWord((word) => soundexOf(word).toLowerCase()),
  metaphone: forEachWord((word) => metaphoneOf(word).toLowerCase()),
  'double-metaphone': forEachWord((word) => doubleMetaphonesOf(word)[0]?.toLowerCase() ?? ''),
  'sort-words': (value) => wordsOf(value).sort().join(' '),
};

const TELLING_WORDS: Readonly<Record<(typeof NOISE_LISTS)[number], (value: string) => string[]>> = {
  address: addressWords,
  organisation: organisationWords,
};

const compiledSteps = new WeakMap<StepWithSetting, Preparation>();

/** Turns normalised text into other normalised text, which is empty if nothing is left. */
export function prepare(steps: readonly PreparationStep[], value: string): string {
  return steps.reduce((prepared, step) => preparationFor(step)(prepared), value);
}

/** The cause and the remedy, if `prepare` cannot follow the steps. */
export function problemWithSteps(steps: readonly PreparationStep[]): string | undefined {
  return steps.map(problemWithStep).find((problem) => problem !== undefined);
}

/** Lets two sides check that they read an attribute alike. 0 when it has no setting beyond its type. */
export function preparationDigest(attribute: Attribute): number {
  const { from, keepAccents = false, region, prepare: steps = [] } = attribute;
  if (from === undefined && !keepAccents && region === undefined && steps.length === 0) {
    return 0;
  }

  const settings = JSON.stringify([from ?? null, keepAccents, region ?? null, steps.map(inFixedOrder)]);
  let hash = startHash(0);
  for (let index = 0; index < settings.length; index += 1) {
    hash = hashNumber(hash, settings.charCodeAt(index));
  }
  return Math.max(1, finishHash(hash) >>> 0);
}

function preparationFor(step: PreparationStep): Preparation {
  if (typeof step === 'string') {
    return PLAIN_PREPARATIONS[step];
  }
  let preparation = compiledSteps.get(step);
  if (preparation === undefined) {
    preparation = compile(step);
    compiledSteps.set(step, preparation);
  }
  return preparation;
}

function compile(step: StepWithSetting): Preparation {
  if ('keep' in step) {
    const matchesIn = compilePattern(step.keep);
    return (value) => joinWords(matchesIn(value).map((match) => match.trim()));
  }
  if ('replace' in step) {
    return replacing(sortedEntries(step.replace));
  }
  if (typeof step.drop === 'string') {
    const tellingWordsOf = TELLING_WORDS[step.drop];
    return (value) => tellingWordsOf(value).join(' ');
  }
  const drop = replacing(step.drop.map((phrase) => [phrase, '']));
  return (value) => drop(value) || value;
}

function replacing(entries: readonly (readonly [string, string])[]): Preparation {
  const replacements = new Phrases(
    entries.flatMap(([phrase, replacement]) =>
      spellingsOf(phrase).map((spelling) => [spelling, wordsOf(normaliseText(replacement))] as const),
    ),
  );
  return (value) => {
    const words = wordsOf(value);
    // The value may have kept its accents, and the list has not.
    const folded = words.map((word) => normaliseText(word));
    return replacePhrases(replacements, words, folded).join(' ');
  };
}

/** A listed N.V. must be found both in text, as "n v", and in an organisation, as "nv". */
function spellingsOf(phrase: string): string[] {
  return [normaliseText(phrase), normalisePersonName(phrase), normaliseProperName(phrase)]
    .map((spelling) => wordsOf(spelling).join(' '))
    .filter((spelling) => spelling !== '');
}

function problemWithStep(step: PreparationStep): string | undefined {
  if (typeof step === 'string') {
    return undefined;
  }
  if ('keep' in step) {
    return problemWithPattern(step);
  }
  if ('replace' in step) {
    return problemWithPhrases('replace', Object.keys(step.replace));
  }
  return typeof step.drop === 'string' ? undefined : problemWithPhrases('drop', step.drop);
}

function problemWithPattern(step: { readonly keep: string }): string | undefined {
  try {
    preparationFor(step);
    return undefined;
  } catch (error) {
    const cause =
      error instanceof Error ? error.message.replace('error parsing regexp: ', '') : String(error);
    return (
      `the "keep" pattern "${step.keep}" cannot be read (${cause}). ` +
      'Write it in RE2 syntax, which has no back-references or look-around.'
    );
  }
}

function problemWithPhrases(stepName: string, phrases: readonly string[]): string | undefined {
  const wordless = phrases.find((phrase) => normaliseText(phrase) === '');
  return wordless === undefined
    ? undefined
    : `"${stepName}" lists "${wordless}", but punctuation is gone before the steps run. Take it off the list.`;
}

/** The order in which a list was written makes no difference to its step. */
function inFixedOrder(step: PreparationStep): unknown {
  if (typeof step === 'string' || 'keep' in step) {
    return step;
  }
  if ('replace' in step) {
    return { replace: sortedEntries(step.replace) };
  }
  return typeof step.drop === 'string' ? step : { drop: step.drop.toSorted() };
}

function sortedEntries(record: Readonly<Record<string, string>>): [string, string][] {
  return Object.entries(record).sort(([one], [other]) => (one < other ? -1 : 1));
}

function forEachWord(change: (word: string) => string): Preparation {
  return (value) => joinWords(wordsOf(value).map((word) => change(word)));
}

function joinWords(words: readonly string[]): string {
  return words.filter((word) => word !== '').join(' ');
}
