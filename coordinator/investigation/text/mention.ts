import type { DateOrder } from '../../../core/values/date.js';
import type { MentionKind } from '../../api/schemas/extractions.js';

/** In UTF-16 code units. `end` is the first after it. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface FoundMention extends Span {
  readonly kind: MentionKind;
  readonly score: number;
}

export interface Extractor {
  /** With everything but the text that decides what it finds. Results are cached under it. */
  readonly version: string;
  /** The mentions of each text, in the order given. */
  find(texts: readonly string[]): Promise<FoundMention[][]>;
}

export interface StoredMention extends FoundMention {
  readonly id: string;
  /** The user added or changed it, so no extractor may replace it. */
  readonly corrected: boolean;
  /** The user's spelling, in place of the text's. */
  readonly spelling?: string | undefined;
}

export interface Markup {
  /** In the order of the text. None overlaps another. */
  readonly mentions: readonly StoredMention[];
  /** Where the user deleted one. */
  readonly dismissed: readonly Span[];
}

export interface StoredText extends Markup {
  readonly id: string;
  readonly createdAt: Date;
  readonly text: string;
  readonly digest: string;
  readonly extractor: string;
  readonly dateOrder: DateOrder | null;
}

export function overlap(one: Span, other: Span): boolean {
  return one.start < other.end && other.start < one.end;
}

export function inTextOrder<Item extends Span>(spans: readonly Item[]): Item[] {
  return spans.toSorted((left, right) => left.start - right.start);
}

/** Of those that overlap, the one with the highest score stays, and then the longest. */
export function withoutOverlaps(found: readonly FoundMention[], textLength: number): FoundMention[] {
  const lengthOf = ({ start, end }: Span): number => end - start;
  const taken = new Uint8Array(textLength);
  const kept: FoundMention[] = [];
  for (const mention of found.toSorted(
    (left, right) => right.score - left.score || lengthOf(right) - lengthOf(left),
  )) {
    if (!taken.subarray(mention.start, mention.end).includes(1)) {
      taken.fill(1, mention.start, mention.end);
      kept.push(mention);
    }
  }
  return inTextOrder(kept);
}

export function spellingOf(text: string, { spelling, start, end }: StoredMention): string {
  return spelling ?? text.slice(start, end);
}

/** Postgres cannot store half a surrogate pair. It becomes U+FFFD, so no position moves. */
export function storableText(text: string): string {
  return text.replace(/\p{Cs}/gu, '\uFFFD');
}
