import nlp from 'compromise';
import type { FoundMention, Span } from '../mention.js';
import { SCORES } from './scores.js';

interface Word extends Span {
  readonly text: string;
  readonly tags: ReadonlySet<string>;
}

const NAMING_TAGS = ['Person', 'Organization', 'Place', 'Address', 'ProperNoun'];
const OTHER_TAGS = ['Date', 'Demonym', 'Pronoun', 'Email', 'Url', 'PhoneNumber'];
const LEGAL_FORM = /^(?:ltd|limited|plc|llp|llc|inc|corp|corporation|gmbh|ag|bv|nv|sarl|pty)$/i;
const POSSESSIVE = /'s?$/;
const WITHIN_A_NAME = /^(?: {1,2}|-| & )$/;
/** Okafor, or an initial, and not a word in capitals. */
const CAPITALISED = /^\p{Lu}(?!\p{Lu})/u;

/** A longer run of unknown capitalised words is more likely a heading than a person. */
const MOST_WORDS_IN_GUESS = 3;

/** People, organisations and places. */
export function findNames(text: string): FoundMention[] {
  const runs: Word[][] = [];
  for (const word of wordsOf(text).filter(isPartOfName)) {
    const run = runs.at(-1);
    const last = run?.at(-1);
    if (run !== undefined && last !== undefined && continues(text, last, word)) {
      run.push(word);
    } else {
      runs.push([word]);
    }
  }
  return runs.flatMap((run) => mentionOf(run) ?? []);
}

/** Each word is sought in the text itself, so that a position never rests on the library's counting. */
function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  let from = 0;
  for (const term of nlp(text).docs.flat()) {
    const start = term.text === '' ? -1 : text.indexOf(term.text, from);
    if (start !== -1) {
      from = start + term.text.length;
      words.push({ text: term.text, tags: term.tags ?? new Set(), start, end: from });
    }
  }
  return words;
}

function isPartOfName({ text, tags }: Word): boolean {
  const isLegalForm = LEGAL_FORM.test(text) && text !== 'limited';
  const isTagged = NAMING_TAGS.some((tag) => tags.has(tag)) && !OTHER_TAGS.some((tag) => tags.has(tag));
  return isLegalForm || isTagged;
}

function continues(text: string, last: Word, next: Word): boolean {
  const gap = text.slice(last.end, next.start);
  if (POSSESSIVE.test(last.text) && last.tags.has('Person')) {
    return false;
  }
  const isShortened = last.tags.has('Honorific') || /^(?:\p{Lu}|St|Mt)$/u.test(last.text);
  return WITHIN_A_NAME.test(gap) || (gap === '. ' && isShortened);
}

function mentionOf(run: readonly Word[]): FoundMention | undefined {
  const afterTitles =
    run.findLastIndex(({ tags }, index) => tags.has('Honorific') && index < run.length - 1) + 1;
  const words = run.slice(afterTitles);
  const [first] = words;
  const last = words.at(-1);
  if (first === undefined || last === undefined || words.every(({ tags }) => tags.has('Honorific'))) {
    return undefined;
  }
  const judged = judge(words, afterTitles > 0);
  // Sainsbury's is a name, and Smith's is not.
  const possessive =
    judged?.kind === 'organisation' && words.length === 1 ? '' : POSSESSIVE.exec(last.text)?.[0];
  const end = last.end - (possessive?.length ?? 0);
  return judged === undefined || end <= first.start ? undefined : { ...judged, start: first.start, end };
}

function judge(words: readonly Word[], hasTitle: boolean): Pick<FoundMention, 'kind' | 'score'> | undefined {
  const has = (tag: string): boolean => words.some(({ tags }) => tags.has(tag));
  if (LEGAL_FORM.test(words.at(-1)?.text ?? '')) {
    return words.length > 1 ? { kind: 'organisation', score: SCORES.marked } : undefined;
  }
  if (hasTitle) {
    return { kind: 'person', score: SCORES.marked };
  }
  if (has('Organization')) {
    return { kind: 'organisation', score: SCORES.tagged };
  }
  if (has('Person') && !has('Address')) {
    return { kind: 'person', score: SCORES.tagged };
  }
  if (has('Place') || has('Address')) {
    return { kind: 'place', score: SCORES.tagged };
  }
  // The library's word lists lack most of the world's names.
  const looksLikeOne = words.length > 1 && words.length <= MOST_WORDS_IN_GUESS;
  return looksLikeOne && words.every(({ text }) => CAPITALISED.test(text))
    ? { kind: 'person', score: SCORES.guessed }
    : undefined;
}
