import { decimalOf } from './decimal.js';
import { foldCase } from './fold-case.js';
import { momentOf } from './moment.js';
import type { Literal, OrderedLiteral } from './syntax.js';
import { mistakeAt, nameOf, type Token } from './tokens.js';

const LIKE_A_DATE = /^(?:\d{4}[-/]\d\d?(?:$|[-/])|\d\d?([-/.])\d\d?\1\d{4})/;

export function textOf(token: Token): string {
  if (token.kind !== 'text') {
    throw mistakeAt(token.position, `this function works on text. Put ${nameOf(token)} in single quotes.`);
  }
  if (foldCase(token.text).trim() === '') {
    throw mistakeAt(
      token.position,
      'the text is blank, and a blank counts as no value. Use missing() or exists().',
    );
  }
  return token.text;
}

export function literalOf(token: Token): Literal {
  if (token.kind === 'number') {
    return numberOf(token);
  }
  const written = token.kind === 'text' ? textOf(token).trim() : token.text;
  const word = written.toLowerCase();
  // In quotes too: as text, 'true' would differ from the "t" that Postgres writes, and so pass a `not`.
  if (word === 'true' || word === 'false') {
    return { kind: 'boolean', written: word, isTrue: word === 'true' };
  }
  const moment = momentOf(written);
  return moment === undefined ? { kind: 'text', written } : { kind: 'moment', written, moment };
}

/** Numbers and dates must never fall into the order of text, where 9 follows 10. */
export function orderedLiteralOf(token: Token): OrderedLiteral {
  const literal = literalOf(token);
  if (literal.kind === 'boolean') {
    throw mistakeAt(token.position, 'true and false have no order. Use equals().');
  }
  if (literal.kind !== 'text') {
    return literal;
  }
  const { written } = literal;
  if (LIKE_A_DATE.test(written)) {
    throw mistakeAt(
      token.position,
      `${nameOf(token)} is not a real date in ISO form. Write it like '2024-02-29' or '2024-02-29T13:30:00Z'.`,
    );
  }
  const decimal = decimalOf(written);
  return decimal === undefined ? literal : { kind: 'number', written, decimal };
}

function numberOf(token: Token): Literal {
  const decimal = decimalOf(token.text);
  if (decimal === undefined) {
    throw mistakeAt(
      token.position,
      `${nameOf(token)} is not a number. Put a date or a code in single quotes.`,
    );
  }
  return { kind: 'number', written: token.text, decimal };
}
