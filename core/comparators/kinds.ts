import type { PreparationStep } from '../values/preparation-step.js';

export const TOKEN_KINDS = [
  'words',
  'word-pairs',
  'bigrams',
  'trigrams',
  'four-grams',
  'code',
  'code-pairs',
  'model-numbers',
  'address-words',
  'organisation-words',
  'digit-words',
  'numbers',
  'spaceless-trigrams',
] as const;

/** The ways in which unequal tokens may count as shared. */
export const WORD_AGREEMENTS = ['substring', 'edit'] as const;

/** These take no settings. */
const PLAIN_KINDS = [
  'exact',
  'letters',
  'spaceless',
  'sorted-words',
  'soundex',
  'metaphone',
  'double-metaphone',
  'initial',
  'person-name',
  'organisation',
  'legal-form',
  'other-legal-form',
  'address',
  'date-digit',
  'date-swapped',
  'date-partial',
] as const;

export const SPELLING_KINDS = [
  'edit-similarity',
  'jaro',
  'jaro-winkler',
  'monge-elkan',
  'needleman-wunsch',
  'smith-waterman',
] as const;

export const OVERLAP_KINDS = ['jaccard', 'cosine', 'containment', 'shared'] as const;

export const TOLERANCE_KINDS = ['number', 'percent', 'days', 'years'] as const;

export const COMPARATOR_KINDS = [
  ...PLAIN_KINDS,
  'edit-distance',
  'nickname',
  ...SPELLING_KINDS,
  ...OVERLAP_KINDS,
  'unshared',
  'tf-idf',
  'word-alignment',
  ...TOLERANCE_KINDS,
  'distance',
] as const;

export type TokenKind = (typeof TOKEN_KINDS)[number];
export type WordAgreement = (typeof WORD_AGREEMENTS)[number];
export type PlainKind = (typeof PLAIN_KINDS)[number];
export type SpellingKind = (typeof SPELLING_KINDS)[number];
export type OverlapKind = (typeof OVERLAP_KINDS)[number];
export type ToleranceKind = (typeof TOLERANCE_KINDS)[number];

export type EditLimit = number | 'by-length';

/** How a value is cut into tokens. */
export interface Tokenisation {
  readonly tokens: TokenKind;
  readonly ignoreLeadingZeros?: boolean | undefined;
}

export interface OverlapComparator extends Tokenisation {
  readonly kind: OverlapKind;
  /** A number of tokens for `shared`, and otherwise a similarity. */
  readonly min: number;
  readonly wordsAgree?: WordAgreement | undefined;
}

export const UNSHARED_SIDES = ['either', 'both'] as const;

export interface UnsharedComparator extends Tokenisation {
  readonly kind: 'unshared';
  /** The most tokens that a value may have which the other lacks. */
  readonly max: number;
  /** Whether that must hold of one of the two values, or of each. */
  readonly of: (typeof UNSHARED_SIDES)[number];
}

/** How many values were counted, and how many of them hold each token. */
export interface TokenFrequencies {
  readonly documents: number;
  readonly tokens: Readonly<Record<string, number>>;
}

export interface TfIdfComparator extends Tokenisation {
  readonly kind: 'tf-idf';
  readonly min: number;
  readonly frequencies: TokenFrequencies;
}

/** packed-vectors.ts makes and reads them. */
export interface WordVectors {
  readonly dimensions: number;
  /** Parted by spaces. */
  readonly words: string;
  /** The base64 of a signed byte for each dimension of each word in turn. */
  readonly components: string;
}

export interface WordAlignmentComparator {
  readonly kind: 'word-alignment';
  readonly min: number;
  /** Of words. If it is empty, all weigh the same. */
  readonly frequencies: TokenFrequencies;
  readonly vectors?: WordVectors | undefined;
}

export type NicknameGroups = readonly (readonly string[])[];

/** When two normalised values agree. docs/comparators.md defines each kind. */
export type Comparator =
  | { readonly kind: PlainKind }
  | { readonly kind: 'edit-distance'; readonly max: EditLimit }
  | { readonly kind: 'nickname'; readonly groups?: NicknameGroups | undefined }
  | { readonly kind: SpellingKind; readonly min: number }
  | OverlapComparator
  | UnsharedComparator
  | TfIdfComparator
  | WordAlignmentComparator
  | { readonly kind: ToleranceKind; readonly within: number }
  | { readonly kind: 'distance'; readonly metres: number }
  | {
      readonly kind: 'prepared';
      readonly steps: readonly PreparationStep[];
      readonly comparator: Comparator;
    };

export function isAmong<Kind extends string>(kinds: readonly Kind[], kind: string): kind is Kind {
  return kinds.some((listed) => listed === kind);
}

export function isOverlap(comparator: Comparator): comparator is OverlapComparator {
  return isAmong(OVERLAP_KINDS, comparator.kind);
}
