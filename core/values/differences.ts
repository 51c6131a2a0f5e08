import { at } from '../collections/at.js';
import { leastBy } from '../collections/least-by.js';

export interface Stretch {
  readonly text: string;
  readonly differs: boolean;
}

interface Word {
  /** The punctuation and space after it, which are not compared. */
  readonly gap: string;
  readonly letters: readonly string[];
  /** Each of the letters without case or accent. */
  readonly folded: readonly string[];
  readonly key: string;
}

const WORD_AND_GAP = /([\p{L}\p{N}][\p{L}\p{M}\p{N}]*|^)([^\p{L}\p{N}]*)/gu;

/**
 * Cuts a text into what the other one shares and what it does not, as an aid to the eye. Whole words are
 * aligned first, because an alignment of letters finds chance agreements all over unrelated texts.
 */
export function differences(text: string, other: string): Stretch[] {
  const words = wordsIn(text);
  const otherWords = wordsIn(other);
  const aligned = align(words, otherWords);
  const spare = otherWords.filter((word) => !aligned.has(word));

  const stretches = words
    .flatMap((word) => [
      ...(aligned.has(word) ? [{ text: word.letters.join(''), differs: false }] : withinWord(word, spare)),
      { text: word.gap, differs: undefined },
    ])
    .filter((stretch) => stretch.text !== '');
  return joinStretches(stretches);
}

/** A gap between two differences is marked with them, so that a different phrase is one mark. */
function joinStretches(stretches: readonly { text: string; differs: boolean | undefined }[]): Stretch[] {
  const joined: Stretch[] = [];
  for (const [index, stretch] of stretches.entries()) {
    const last = joined.at(-1);
    const differs = stretch.differs ?? (last?.differs === true && stretches[index + 1]?.differs === true);
    const before = last?.differs === differs ? joined.pop() : undefined;
    joined.push({ text: (before?.text ?? '') + stretch.text, differs });
  }
  return joined;
}

function wordsIn(text: string): Word[] {
  return Array.from(text.matchAll(WORD_AND_GAP), ([, word = '', gap = '']) => {
    const letters = word.match(/.\p{M}*/gu) ?? [];
    const folded = letters.map((letter) =>
      letter
        .toLowerCase()
        .normalize('NFD')
        .replace(/\p{Mn}/gu, ''),
    );
    return { gap, letters, folded, key: folded.join('') };
  });
}

/** The words of both lists that are in a longest common subsequence. */
function align(left: readonly Word[], right: readonly Word[]): Set<Word> {
  let above: (readonly Word[])[] = [];
  for (const word of left) {
    const row: (readonly Word[])[] = [];
    for (const [column, otherWord] of right.entries()) {
      const withoutWord = above[column] ?? [];
      const withoutOther = row[column - 1] ?? [];
      const longer = withoutWord.length >= withoutOther.length ? withoutWord : withoutOther;
      row.push(word.key === otherWord.key ? [...(above[column - 1] ?? []), word, otherWord] : longer);
    }
    above = row;
  }
  return new Set(above.at(-1));
}

/** Of a misspelt word only the middle is marked. A word that is new, or has moved, is marked whole. */
function withinWord(word: Word, spare: readonly Word[]): Stretch[] {
  const { letters } = word;
  const likenesses = spare.filter(({ key }) => key !== word.key).map((other) => sharedEnds(word, other));
  const { start, end } = leastBy(likenesses, (ends) => -ends.start - ends.end) ?? { start: 0, end: 0 };
  return [
    { text: letters.slice(0, start).join(''), differs: false },
    { text: letters.slice(start, letters.length - end).join(''), differs: true },
    { text: letters.slice(letters.length - end).join(''), differs: false },
  ];
}

/** How many letters agree at the start and at the end; none, unless that is half of the longer word. */
function sharedEnds({ folded: left }: Word, { folded: right }: Word): { start: number; end: number } {
  const shorter = Math.min(left.length, right.length);
  let start = 0;
  while (start < shorter && at(left, start) === at(right, start)) {
    start++;
  }
  let end = 0;
  while (start + end < shorter && left.at(-1 - end) === right.at(-1 - end)) {
    end++;
  }
  return 2 * (start + end) >= Math.max(left.length, right.length) ? { start, end } : { start: 0, end: 0 };
}
