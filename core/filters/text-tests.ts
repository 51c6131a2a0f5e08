import { withinEditsOf } from '../comparators/measures/edit-distance.js';
import { normaliseText } from '../values/text.js';
import { wordsOf } from '../values/words.js';
import { foldCase } from './fold-case.js';
import { compileRegexp, compileWildcards, problemWithRegexp } from './patterns.js';
import type { TextTestKind } from './syntax.js';

/** The work for each value grows with the length of the pattern. */
const MAX_PATTERN_LENGTH = 1000;

export function compileTextTest(kind: TextTestKind, sought: string): (text: string) => boolean {
  switch (kind) {
    case 'startsWith': {
      const start = foldCase(sought).trimStart();
      return (text) => foldCase(text).trimStart().startsWith(start);
    }
    case 'contains':
      return compileWildcards(sought);
    case 'regexp':
      return compileRegexp(sought);
    case 'containsWordStartingWith': {
      const start = ` ${wordsIn(sought).join(' ')}`;
      return (text) => ` ${wordsIn(text).join(' ')}`.includes(start);
    }
    case 'fullText': {
      const wanted = wordsIn(sought);
      return (text) => {
        const words = wordsIn(text);
        return wanted.every((word) => words.includes(word));
      };
    }
    case 'fuzzy': {
      const isNear = withinEditsOf('by-length', normaliseText(sought));
      return (text) => {
        const normalised = normaliseText(text);
        return normalised !== '' && isNear(normalised);
      };
    }
  }
}

/** The cause and the remedy, if the test cannot look for this text. */
export function problemWithTextTest(kind: TextTestKind, sought: string): string | undefined {
  if (sought.length > MAX_PATTERN_LENGTH) {
    return `the text has ${sought.length} characters, and ${kind} takes at most ${MAX_PATTERN_LENGTH}. Shorten it.`;
  }
  switch (kind) {
    case 'startsWith':
    case 'contains':
      return undefined;
    case 'regexp':
      return problemWithRegexp(sought);
    case 'containsWordStartingWith':
    case 'fullText':
    case 'fuzzy':
      return normaliseText(sought) === ''
        ? `${kind} reads only letters and digits, and the text has none. Use contains().`
        : undefined;
  }
}

export function wordsIn(text: string): string[] {
  return wordsOf(normaliseText(text));
}
