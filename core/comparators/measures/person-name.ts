import { isUsualGivenName, nicknameGroupsOf } from '../../values/nicknames.js';
import { wordsOf } from '../../values/words.js';
import { codePointCount, firstCodePoint } from '../code-points.js';
import { sameTerms } from '../keys/terms.js';
import { rememberRecent } from '../memo.js';
import { editDistance } from './edit-distance.js';
import { isInitial } from './initials.js';
import { measureBy } from './measure.js';

/** Every way of pairing the words may be tried, and their number grows as a factorial. */
const MOST_WORDS = 6;
const MOST_LEFT_OUT = 2;

interface Name {
  readonly text: string;
  /** None if the name can agree only with itself. */
  readonly words: readonly string[];
}

const nameOf = rememberRecent((text): Name => {
  const words = wordsOf(text);
  const isComparable = words.length >= 2 && words.length <= MOST_WORDS && !words.every(isInitial);
  return { text, words: isComparable ? words : [] };
});

export const PERSON_NAME = measureBy(nameOf, (left, right) => {
  if (left.text === right.text) {
    return true;
  }
  if (
    Math.abs(left.words.length - right.words.length) > MOST_LEFT_OUT ||
    !left.words.some((word) => right.words.includes(word))
  ) {
    return false;
  }
  return left.words.length <= right.words.length
    ? canPair(left.words, right.words, false, false)
    : canPair(right.words, left.words, false, false);
});

/**
 * Names that agree have a whole word in common, and another pair of words that are alike. The whole word
 * alone would find every John, so each term adds a trait of another word.
 */
export const PERSON_NAME_TERMS = sameTerms((value) => {
  const { words } = nameOf(value);
  if (words.length === 0) {
    return [value];
  }
  return words.flatMap((word, index) =>
    isInitial(word)
      ? []
      : words
          .toSpliced(index, 1)
          .flatMap(traitsOf)
          .map((trait) => `${word} ${trait}`),
  );
});

/** Whether each of `words` can be paired with a different one of `others`. */
function canPair(
  words: readonly string[],
  others: readonly string[],
  hasWholeWord: boolean,
  usedOthersInitial: boolean,
): boolean {
  const [word, ...rest] = words;
  if (word === undefined) {
    // Or else John A Smith would be John Adams, with Smith left out.
    return hasWholeWord && (!usedOthersInitial || others.every(isInitial));
  }
  return others.some(
    (other, index) =>
      areAlike(word, other) &&
      canPair(
        rest,
        others.toSpliced(index, 1),
        hasWholeWord || (word === other && !isInitial(word)),
        usedOthersInitial || (word !== other && isInitial(other)),
      ),
  );
}

function areAlike(left: string, right: string): boolean {
  if (isInitial(left) || isInitial(right)) {
    return firstCodePoint(left) === firstCodePoint(right);
  }
  return (
    left === right ||
    isTypo(left, right) ||
    nicknameGroupsOf(left).some((group) => nicknameGroupsOf(right).includes(group))
  );
}

/** One edit between short words (Tim, Tom) or well-known names (Francis, Frances) makes another name. */
function isTypo(left: string, right: string): boolean {
  return (
    editDistance(left, right, 1) <= 1 &&
    Math.max(codePointCount(left), codePointCount(right)) >= 4 &&
    !(isUsualGivenName(left) && isUsualGivenName(right))
  );
}

/** Words that are alike have one of these in common: a typo that changes the start leaves the end alone. */
function traitsOf(word: string): string[] {
  const points = Array.from(word);
  return [
    firstCodePoint(word),
    ...(points.length >= 3 ? [`-${points.slice(-2).join('')}`] : []),
    ...nicknameGroupsOf(word).map((group) => `#${group}`),
  ];
}
