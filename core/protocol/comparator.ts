import {
  type Comparator as WireComparator,
  ComparatorKind,
  TokenKind as WireTokenKind,
  WordAgreement as WireWordAgreement,
} from '../../proto/generated/matchtree/v1/agent.js';
import {
  type Comparator,
  COMPARATOR_KINDS,
  isAmong,
  isOverlap,
  OVERLAP_KINDS,
  SPELLING_KINDS,
  TOKEN_KINDS,
  type TokenKind,
  TOLERANCE_KINDS,
  WORD_AGREEMENTS,
  type WordAgreement,
} from '../comparators/kinds.js';
import { thousandths } from '../comparators/measures/measure.js';
import { asTolerance } from '../comparators/measures/numbers.js';
import { outOfRange } from '../comparators/ranges.js';
import { isOnMenu } from '../comparators/scope.js';
import { malformed } from './malformed.js';

const MENU = COMPARATOR_KINDS.filter(
  (kind) => kind !== 'tf-idf' && kind !== 'word-alignment' && kind !== 'unshared',
);

const WIRE_KINDS: Readonly<Record<(typeof MENU)[number], ComparatorKind>> = {
  exact: ComparatorKind.COMPARATOR_KIND_EXACT,
  'edit-distance': ComparatorKind.COMPARATOR_KIND_EDIT_DISTANCE,
  letters: ComparatorKind.COMPARATOR_KIND_LETTERS,
  spaceless: ComparatorKind.COMPARATOR_KIND_SPACELESS,
  'sorted-words': ComparatorKind.COMPARATOR_KIND_SORTED_WORDS,
  soundex: ComparatorKind.COMPARATOR_KIND_SOUNDEX,
  metaphone: ComparatorKind.COMPARATOR_KIND_METAPHONE,
  'double-metaphone': ComparatorKind.COMPARATOR_KIND_DOUBLE_METAPHONE,
  nickname: ComparatorKind.COMPARATOR_KIND_NICKNAME,
  initial: ComparatorKind.COMPARATOR_KIND_INITIAL,
  'person-name': ComparatorKind.COMPARATOR_KIND_PERSON_NAME,
  organisation: ComparatorKind.COMPARATOR_KIND_ORGANISATION,
  'legal-form': ComparatorKind.COMPARATOR_KIND_LEGAL_FORM,
  'other-legal-form': ComparatorKind.COMPARATOR_KIND_OTHER_LEGAL_FORM,
  address: ComparatorKind.COMPARATOR_KIND_ADDRESS,
  'date-digit': ComparatorKind.COMPARATOR_KIND_DATE_DIGIT,
  'date-swapped': ComparatorKind.COMPARATOR_KIND_DATE_SWAPPED,
  'date-partial': ComparatorKind.COMPARATOR_KIND_DATE_PARTIAL,
  'edit-similarity': ComparatorKind.COMPARATOR_KIND_EDIT_SIMILARITY,
  jaro: ComparatorKind.COMPARATOR_KIND_JARO,
  'jaro-winkler': ComparatorKind.COMPARATOR_KIND_JARO_WINKLER,
  'monge-elkan': ComparatorKind.COMPARATOR_KIND_MONGE_ELKAN,
  'needleman-wunsch': ComparatorKind.COMPARATOR_KIND_NEEDLEMAN_WUNSCH,
  'smith-waterman': ComparatorKind.COMPARATOR_KIND_SMITH_WATERMAN,
  jaccard: ComparatorKind.COMPARATOR_KIND_JACCARD,
  cosine: ComparatorKind.COMPARATOR_KIND_COSINE,
  containment: ComparatorKind.COMPARATOR_KIND_CONTAINMENT,
  shared: ComparatorKind.COMPARATOR_KIND_SHARED,
  number: ComparatorKind.COMPARATOR_KIND_NUMBER,
  percent: ComparatorKind.COMPARATOR_KIND_PERCENT,
  days: ComparatorKind.COMPARATOR_KIND_DAYS,
  years: ComparatorKind.COMPARATOR_KIND_YEARS,
  distance: ComparatorKind.COMPARATOR_KIND_DISTANCE,
};

const WIRE_TOKENS: Readonly<Record<TokenKind, WireTokenKind>> = {
  words: WireTokenKind.TOKEN_KIND_WORDS,
  'word-pairs': WireTokenKind.TOKEN_KIND_WORD_PAIRS,
  bigrams: WireTokenKind.TOKEN_KIND_BIGRAMS,
  trigrams: WireTokenKind.TOKEN_KIND_TRIGRAMS,
  'four-grams': WireTokenKind.TOKEN_KIND_FOUR_GRAMS,
  code: WireTokenKind.TOKEN_KIND_CODE,
  'code-pairs': WireTokenKind.TOKEN_KIND_CODE_PAIRS,
  'model-numbers': WireTokenKind.TOKEN_KIND_MODEL_NUMBERS,
  'address-words': WireTokenKind.TOKEN_KIND_ADDRESS_WORDS,
  'organisation-words': WireTokenKind.TOKEN_KIND_ORGANISATION_WORDS,
  'digit-words': WireTokenKind.TOKEN_KIND_DIGIT_WORDS,
  numbers: WireTokenKind.TOKEN_KIND_NUMBERS,
  'spaceless-trigrams': WireTokenKind.TOKEN_KIND_SPACELESS_TRIGRAMS,
};

const WIRE_AGREEMENTS: Readonly<Record<WordAgreement, WireWordAgreement>> = {
  substring: WireWordAgreement.WORD_AGREEMENT_SUBSTRING,
  edit: WireWordAgreement.WORD_AGREEMENT_EDIT,
};

const NO_SETTINGS: Omit<WireComparator, 'kind'> = {
  max: 0,
  min: 0,
  within: 0,
  decimals: 0,
  tokens: WireTokenKind.TOKEN_KIND_UNSPECIFIED,
  wordsAgree: WireWordAgreement.WORD_AGREEMENT_UNSPECIFIED,
  ignoreLeadingZeros: false,
};

const SETTINGS = ['max', 'min', 'within', 'decimals', 'tokens', 'wordsAgree', 'ignoreLeadingZeros'] as const;

export function packComparator(comparator: Comparator): WireComparator {
  const named = MENU.find((kind) => kind === comparator.kind);
  if (named === undefined || !isOnMenu(comparator)) {
    throw new Error(`A "${comparator.kind}" comparator that is not on the menu was about to be sent.`);
  }
  const bare = { kind: WIRE_KINDS[named], ...NO_SETTINGS };
  if (comparator.kind === 'edit-distance') {
    return comparator.max === 'by-length'
      ? { ...bare, kind: ComparatorKind.COMPARATOR_KIND_EDIT_DISTANCE_BY_LENGTH }
      : { ...bare, max: comparator.max };
  }
  if (isOverlap(comparator)) {
    const { kind, min, tokens, wordsAgree, ignoreLeadingZeros } = comparator;
    return {
      ...bare,
      min: kind === 'shared' ? min : thousandths(min),
      tokens: WIRE_TOKENS[tokens],
      wordsAgree: wordsAgree === undefined ? bare.wordsAgree : WIRE_AGREEMENTS[wordsAgree],
      ignoreLeadingZeros: ignoreLeadingZeros === true,
    };
  }
  if ('min' in comparator) {
    return { ...bare, min: thousandths(comparator.min) };
  }
  if ('within' in comparator) {
    return { ...bare, ...packTolerance(comparator.within) };
  }
  return comparator.kind === 'distance' ? { ...bare, ...packTolerance(comparator.metres) } : bare;
}

export function unpackComparator(wire: WireComparator): Comparator {
  const comparator = readSettings(wire);
  const problem = outOfRange(comparator);
  if (problem !== undefined) {
    const { setting, given, allowed } = problem;
    throw malformed(`"${setting}" of comparator "${comparator.kind}" is ${given}, but must be ${allowed}`);
  }
  // To pass over a setting would be to answer another question than the caller asked.
  const understood = packComparator(comparator);
  const stray = SETTINGS.find((setting) => wire[setting] !== understood[setting]);
  if (stray !== undefined) {
    throw malformed(`comparator "${comparator.kind}" cannot have ${String(wire[stray])} as its "${stray}"`);
  }
  return comparator;
}

function packTolerance(amount: number): Pick<WireComparator, 'within' | 'decimals'> {
  const tolerance = asTolerance(amount);
  if (tolerance === undefined) {
    throw new Error(`A tolerance of ${amount} has too many digits to be sent.`);
  }
  return { within: tolerance.digits, decimals: tolerance.decimals };
}

function readSettings(wire: WireComparator): Comparator {
  if (wire.kind === ComparatorKind.COMPARATOR_KIND_EDIT_DISTANCE_BY_LENGTH) {
    return { kind: 'edit-distance', max: 'by-length' };
  }
  const kind = MENU.find((name) => WIRE_KINDS[name] === wire.kind);
  if (kind === undefined) {
    throw malformed(`comparator kind ${wire.kind} is not on this agent's menu`);
  }
  if (kind === 'edit-distance') {
    return { kind, max: wire.max };
  }
  if (isAmong(SPELLING_KINDS, kind)) {
    return { kind, min: wire.min / 1000 };
  }
  if (isAmong(OVERLAP_KINDS, kind)) {
    const tokens = TOKEN_KINDS.find((name) => WIRE_TOKENS[name] === wire.tokens);
    if (tokens === undefined) {
      throw malformed(`token kind ${wire.tokens} is not on this agent's menu`);
    }
    const wordsAgree = WORD_AGREEMENTS.find((name) => WIRE_AGREEMENTS[name] === wire.wordsAgree);
    return {
      kind,
      min: kind === 'shared' ? wire.min : wire.min / 1000,
      tokens,
      ...(wordsAgree === undefined ? {} : { wordsAgree }),
      ...(wire.ignoreLeadingZeros ? { ignoreLeadingZeros: true } : {}),
    };
  }
  const tolerance = wire.within / 10 ** wire.decimals;
  if (isAmong(TOLERANCE_KINDS, kind)) {
    return { kind, within: tolerance };
  }
  return kind === 'distance' ? { kind, metres: tolerance } : { kind };
}
