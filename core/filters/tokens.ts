import { codePointCount } from '../comparators/code-points.js';
import { badInput } from '../runtime/errors.js';

/** Room for a list of a thousand short codes. */
const MAX_FILTER_LENGTH = 10_000;

const LONGEST_QUOTED = 30;

export interface Token {
  readonly kind: 'name' | 'quoted-name' | 'text' | 'number' | '(' | ')' | ',' | '.' | 'end';
  /** Without its quotes. */
  readonly text: string;
  /** In characters, from 1. */
  readonly position: number;
}

const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', /[\p{L}_][\p{L}\p{M}\p{N}_$]*/uy],
  // Takes in whatever clings to the digits, so that an unquoted date is reported whole.
  ['number', /[+-]?\.?\d[\w.:+-]*/y],
  ['text', /'(?:[^']|'')*'(?!')/y],
  ['quoted-name', /"(?:[^"]|"")*"(?!")/y],
  ['(', /\(/y],
  [')', /\)/y],
  [',', /,/y],
  ['.', /\./y],
];

const REMEDIES: readonly (readonly [characters: string, remedy: string])[] = [
  ['=<>', "Write a comparison as a function, such as equals(country, 'US') or lt(age, 18)."],
  ['&|!', 'Write "and", "or" or "not".'],
  ['‘’“”`', `Use straight quotes: 'text', and "a name".`],
  ['[]', "List values without square brackets, as in in(country, 'US', 'CA')."],
];

export function mistakeAt(position: number, problem: string): Error {
  return badInput(`at character ${position} of the filter, ${problem}`);
}

/** How a message refers to a token. */
export function nameOf({ kind, text }: Token): string {
  const short = text.length > LONGEST_QUOTED ? `${text.slice(0, LONGEST_QUOTED)}…` : text;
  if (kind === 'end') {
    return 'the end';
  }
  return kind === 'text' ? `'${short}'` : `"${short}"`;
}

/** The last token is always `end`. */
export function tokensOf(filter: string): Token[] {
  if (codePointCount(filter) > MAX_FILTER_LENGTH) {
    throw mistakeAt(
      MAX_FILTER_LENGTH + 1,
      `the limit of ${MAX_FILTER_LENGTH} characters is passed. Shorten it, or test a column that holds the answer.`,
    );
  }
  const tokens: Token[] = [];
  let position = 1;
  let index = 0;
  while (index < filter.length) {
    if (/\s/.test(filter.charAt(index))) {
      index++;
      position++;
      continue;
    }
    const [kind, written] = matchAt(filter, index, position);
    tokens.push({
      kind,
      text: kind === 'text' || kind === 'quoted-name' ? unquote(written) : written,
      position,
    });
    index += written.length;
    position += codePointCount(written);
  }
  return [...tokens, { kind: 'end', text: '', position }];
}

function matchAt(filter: string, index: number, position: number): [Token['kind'], string] {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = index;
    const written = pattern.exec(filter)?.[0];
    if (written !== undefined) {
      return [kind, written];
    }
  }

  const character = String.fromCodePoint(filter.codePointAt(index) ?? 0);
  if (character === "'" || character === '"') {
    throw mistakeAt(
      position,
      `this quote is never closed. Add the closing ${character}, and write one inside the text twice.`,
    );
  }
  const remedy =
    REMEDIES.find(([characters]) => characters.includes(character))?.[1] ??
    'Put text in single quotes, and an unusual name in double quotes.';
  throw mistakeAt(position, `${JSON.stringify(character)} has no meaning. ${remedy}`);
}

function unquote(written: string): string {
  const quote = written.charAt(0);
  return written.slice(1, -1).replaceAll(quote + quote, quote);
}
