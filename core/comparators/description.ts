import type { PreparationStep } from '../values/preparation-step.js';
import type {
  Comparator,
  OverlapComparator,
  PlainKind,
  SpellingKind,
  Tokenisation,
  TokenKind,
} from './kinds.js';
import { thousandths } from './measures/measure.js';

const PLAIN: Readonly<Record<PlainKind, string>> = {
  exact: 'exact',
  letters: 'same letters',
  spaceless: 'same but for spaces',
  'sorted-words': 'same words in any order',
  soundex: 'same Soundex code',
  metaphone: 'same Metaphone code',
  'double-metaphone': 'same Double Metaphone code',
  initial: 'initials of the other',
  'person-name': 'variant of the name',
  organisation: 'similar organisation name',
  'legal-form': 'same legal form',
  'other-legal-form': 'different legal form',
  address: 'same number and street',
  'date-digit': 'within 1 digit',
  'date-swapped': 'day and month swapped',
  'date-partial': 'same as far as both are known',
};

const SPELLINGS: Readonly<Record<SpellingKind, string>> = {
  'edit-similarity': 'edit similarity',
  jaro: 'Jaro',
  'jaro-winkler': 'Jaro-Winkler',
  'monge-elkan': 'Monge-Elkan',
  'needleman-wunsch': 'Needleman-Wunsch',
  'smith-waterman': 'Smith-Waterman',
};

const TOKENS: Readonly<Record<TokenKind, string>> = {
  words: 'word',
  'word-pairs': 'word pair',
  bigrams: 'bigram',
  trigrams: 'trigram',
  'four-grams': 'four-gram',
  code: 'code part',
  'code-pairs': 'code pair',
  'model-numbers': 'model number',
  'address-words': 'address word',
  'organisation-words': 'organisation word',
  'digit-words': 'digit word',
  numbers: 'number',
  'spaceless-trigrams': 'spaceless trigram',
};

/** Holds no value, nor any word of a user's list, so the text is safe to log. */
export function describeComparator(comparator: Comparator): string {
  if (isPlain(comparator)) {
    return PLAIN[comparator.kind];
  }
  switch (comparator.kind) {
    case 'edit-distance':
      return comparator.max === 'by-length'
        ? 'within a few edits for its length'
        : `within ${counted(comparator.max, 'edit')}`;
    case 'nickname':
      return comparator.groups === undefined ? 'nickname' : 'listed nickname';
    case 'edit-similarity':
    case 'jaro':
    case 'jaro-winkler':
    case 'monge-elkan':
    case 'needleman-wunsch':
    case 'smith-waterman':
      return `${SPELLINGS[comparator.kind]} at least ${comparator.min}`;
    case 'jaccard':
    case 'cosine':
    case 'containment':
    case 'shared':
      return describeOverlap(comparator) + looseness(comparator) + zeros(comparator);
    case 'unshared': {
      const noun = TOKENS[comparator.tokens];
      const amount = comparator.max === 0 ? `no ${noun}` : `at most ${counted(comparator.max, noun)}`;
      return `${amount} ${comparator.of === 'either' ? 'in conflict' : 'unshared'}${zeros(comparator)}`;
    }
    case 'tf-idf':
      return `TF-IDF of ${TOKENS[comparator.tokens]}s at least ${comparator.min}${zeros(comparator)}`;
    case 'word-alignment':
      return `word alignment at least ${comparator.min}`;
    case 'number':
      return `within ${comparator.within}`;
    case 'percent':
      return `within ${comparator.within} %`;
    case 'days':
      return `within ${counted(comparator.within, 'day')}`;
    case 'years':
      return comparator.within === 0 ? 'same year' : `within ${counted(comparator.within, 'year')}`;
    case 'distance':
      return comparator.metres % 1000 === 0
        ? `within ${comparator.metres / 1000} km`
        : `within ${Math.round(comparator.metres)} m`;
    case 'prepared':
      return `${describeComparator(comparator.comparator)} after ${comparator.steps.map(stepName).join(', ')}`;
  }
}

function isPlain(comparator: Comparator): comparator is { readonly kind: PlainKind } {
  return Object.hasOwn(PLAIN, comparator.kind);
}

function describeOverlap({ kind, min, tokens }: OverlapComparator): string {
  const percent = thousandths(min) / 10;
  switch (kind) {
    case 'jaccard':
      return `${percent} % of ${TOKENS[tokens]}s shared`;
    case 'cosine':
      return `cosine of ${TOKENS[tokens]}s at least ${min}`;
    case 'containment':
      return `${percent} % of one's ${TOKENS[tokens]}s in the other`;
    case 'shared':
      return `${counted(min, TOKENS[tokens])} shared`;
  }
}

function looseness({ wordsAgree }: OverlapComparator): string {
  if (wordsAgree === undefined) {
    return '';
  }
  return wordsAgree === 'edit' ? ', allowing typos' : ', allowing parts';
}

function zeros({ ignoreLeadingZeros }: Tokenisation): string {
  return ignoreLeadingZeros === true ? ', ignoring leading zeros' : '';
}

function stepName(step: PreparationStep): string {
  return typeof step === 'string' ? step : Object.keys(step).join();
}

function counted(count: number, noun: string): string {
  return count === 1 ? `1 ${noun}` : `${count} ${noun}s`;
}
