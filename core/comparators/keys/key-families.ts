/** Which keys each comparator needs, besides those for exact values and edits. */
import { type Comparator, isOverlap, type Tokenisation } from '../kinds.js';
import { ADDRESS_TERMS } from '../measures/address.js';
import { DATE_DIGIT_TERMS, DATE_PARTIAL_TERMS } from '../measures/dates.js';
import { FORMS } from '../measures/forms.js';
import { INITIAL_TERMS } from '../measures/initials.js';
import { ORGANISATION_OVERLAP, type Overlap, overlapOf } from '../measures/overlap.js';
import { PERSON_NAME_TERMS } from '../measures/person-name.js';
import { isOnMenu } from '../scope.js';
import { tokenisationName } from '../tokens.js';
import type { SpaceKind } from './cell-terms.js';
import { sameTerms } from './terms.js';

export const TERMS = {
  letters: sameTerms(FORMS.letters),
  spaceless: sameTerms(FORMS.spaceless),
  'sorted-words': sameTerms(FORMS['sorted-words']),
  soundex: sameTerms(FORMS.soundex),
  metaphone: sameTerms(FORMS.metaphone),
  'double-metaphone': sameTerms(FORMS['double-metaphone']),
  'legal-form': sameTerms(FORMS['legal-form']),
  nickname: sameTerms(FORMS.nickname),
  initial: INITIAL_TERMS,
  'person-name': PERSON_NAME_TERMS,
  address: ADDRESS_TERMS,
  'date-digit': DATE_DIGIT_TERMS,
  'date-swapped': sameTerms(FORMS['date-swapped']),
  'date-partial': DATE_PARTIAL_TERMS,
};

type TermKind = keyof typeof TERMS;

export type KeyFamily =
  | { readonly kind: 'terms'; readonly of: TermKind }
  | ({ readonly kind: 'tokens' } & Tokenisation)
  | { readonly kind: 'cells'; readonly of: SpaceKind; readonly tolerance: number };

export function familyOf(comparator: Comparator): KeyFamily | undefined {
  const overlap = indexableOverlapOf(comparator);
  if (overlap !== undefined) {
    return {
      kind: 'tokens',
      tokens: overlap.tokens,
      ignoreLeadingZeros: overlap.ignoreLeadingZeros === true,
    };
  }
  if ('within' in comparator) {
    return { kind: 'cells', of: comparator.kind, tolerance: comparator.within };
  }
  if (comparator.kind === 'distance') {
    return { kind: 'cells', of: comparator.kind, tolerance: comparator.metres };
  }
  return hasTerms(comparator.kind) && isOnMenu(comparator)
    ? { kind: 'terms', of: comparator.kind }
    : undefined;
}

/** Tokens that agree without being equal share no key. */
export function indexableOverlapOf(comparator: Comparator): Overlap | undefined {
  if (comparator.kind === 'organisation') {
    return ORGANISATION_OVERLAP;
  }
  return isOverlap(comparator) && comparator.wordsAgree === undefined ? overlapOf(comparator) : undefined;
}

/** It salts the family's keys, so changing it changes the index format. */
export function familyName(family: KeyFamily): string {
  switch (family.kind) {
    case 'terms':
      return family.of;
    case 'tokens':
      return tokenisationName(family);
    case 'cells':
      return `${family.of} ${family.tolerance}`;
  }
}

function hasTerms(kind: string): kind is TermKind {
  return Object.hasOwn(TERMS, kind);
}
