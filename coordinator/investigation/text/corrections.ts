import { randomUUID } from 'node:crypto';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import {
  type MentionChange,
  MOST_MENTION_CHARACTERS,
  type NewMention,
} from '../../api/schemas/extractions.js';
import {
  type FoundMention,
  inTextOrder,
  type Markup,
  overlap,
  type Span,
  storableText,
  type StoredMention,
  type StoredText,
} from './mention.js';

/** What a user has vouched for outranks anything found. */
const CORRECTED = { corrected: true, score: 1 };

export function withMention({ text, mentions, dismissed }: StoredText, added: NewMention): Markup {
  const problem = problemWithSpan(text, added);
  if (problem !== undefined) {
    throw badInput(problem);
  }
  const other = mentions.find((mention) => overlap(mention, added));
  if (other !== undefined) {
    throw new MatchtreeError(
      'refused',
      `It overlaps the mention from ${other.start} to ${other.end}. Correct that one, or delete it first.`,
    );
  }
  return { mentions: inTextOrder([...mentions, { ...added, ...CORRECTED, id: randomUUID() }]), dismissed };
}

export function withCorrection(
  { mentions, dismissed }: Markup,
  old: StoredMention,
  change: MentionChange,
): Markup {
  if (change.kind === undefined && change.text === undefined) {
    throw badInput('There is nothing to change. Give a "kind" or a "text".');
  }
  if (change.text?.trim() === '') {
    throw badInput('"text" is blank. To remove the mention, delete it.');
  }
  const spelling = change.text === undefined ? old.spelling : storableText(change.text.trim());
  const corrected = { ...old, ...CORRECTED, kind: change.kind ?? old.kind, spelling };
  return { mentions: mentions.map((mention) => (mention === old ? corrected : mention)), dismissed };
}

export function withoutMention({ mentions, dismissed }: Markup, old: StoredMention): Markup {
  const { start, end } = old;
  return {
    mentions: mentions.filter((mention) => mention !== old),
    dismissed: [...dismissed.filter((span) => span.start < start || span.end > end), { start, end }],
  };
}

/** What an extractor has found, except where the user has already had their say. */
export function withFindings(found: readonly FoundMention[], before?: Markup): Markup {
  const { mentions = [], dismissed = [] } = before ?? {};
  const corrected = mentions.filter((mention) => mention.corrected);
  const settled = [...corrected, ...dismissed];
  const fresh = found
    .filter((mention) => !settled.some((span) => overlap(span, mention)))
    .map((mention) => ({ ...mention, id: randomUUID(), corrected: false }));
  return { mentions: inTextOrder([...corrected, ...fresh]), dismissed };
}

function problemWithSpan(text: string, { start, end }: Span): string | undefined {
  if (start >= end || end > text.length) {
    return `From ${start} to ${end} is no part of the text. Give a "start" below "end", and an "end" of at most ${text.length}.`;
  }
  if (end - start > MOST_MENTION_CHARACTERS) {
    return `The mention has ${end - start} characters; the limit is ${MOST_MENTION_CHARACTERS}. Mark less.`;
  }
  const marked = text.slice(start, end);
  if (/\p{Cs}/u.test(marked) || /^\p{M}/u.test(marked) || /^\p{M}/u.test(text.slice(end))) {
    return `From ${start} to ${end} cuts a character in two. Count in UTF-16 code units, and keep an accent with its letter.`;
  }
  return marked.trim() === ''
    ? `From ${start} to ${end} there is only white space. Mark some words.`
    : undefined;
}
