import { messageOf } from '../runtime/errors.js';
import { re2 } from '../values/pattern.js';
import { foldCase } from './fold-case.js';

/** Counted repeats make a large program of a short pattern, and each character of a value may visit all of it. */
const MAX_PROGRAM_SIZE = 5000;

const WILDCARD_PIECE = /\\(?<escaped>[*?\\])|\*+|\?|\\|[^*?\\]+/g;

/** Finds a user's pattern anywhere in a text, in time linear in the text. */
export function compileRegexp(pattern: string): (text: string) => boolean {
  const compiled = re2().compile(pattern.normalize('NFC'));
  return (text) => compiled.test(text.normalize('NFC'));
}

export function problemWithRegexp(pattern: string): string | undefined {
  const RE2JS = re2();
  try {
    return RE2JS.compile(pattern.normalize('NFC')).programSize() > MAX_PROGRAM_SIZE
      ? `the pattern repeats too much, for the limit of ${MAX_PROGRAM_SIZE} instructions. Lower its counts, or use * or +.`
      : undefined;
  } catch (error) {
    return `the pattern is not valid (${messageOf(error)}). Write it in RE2 syntax, which has no look-around or back-references.`;
  }
}

/** Finds text with `*` and `?` anywhere in a text, without regard to case. */
export function compileWildcards(pattern: string): (text: string) => boolean {
  if (!/[*?\\]/.test(pattern)) {
    const sought = foldCase(pattern);
    return (text) => foldCase(text).includes(sought);
  }

  const RE2JS = re2();
  // Each piece is folded by itself, or a full-width asterisk would become a wildcard.
  const pieces = Array.from(pattern.matchAll(WILDCARD_PIECE), ({ 0: piece, groups }) => {
    if (piece.startsWith('*')) {
      return '.*';
    }
    return piece === '?' ? '.' : RE2JS.quote(groups?.escaped ?? foldCase(piece));
  });
  const compiled = RE2JS.compile(pieces.join(''), RE2JS.DOTALL);
  return (text) => compiled.test(foldCase(text));
}
