import { type Comparator, isOnMenu, type TokenKind } from '../../../core/comparators/comparator.js';
import { JOINED } from '../../../core/comparators/predicate.js';
import type { Attribute, AttributeType } from '../../../core/values/entity-type.js';
import { partsOfJoined } from '../../model/joined.js';
import type { FeatureChoice } from '../supervised/train-options.js';

// The thresholds here are stand-ins, and the frequencies are counted later.
const overlap = (kind: 'jaccard' | 'containment' | 'shared' | 'cosine', tokens: TokenKind): Comparator => ({
  kind,
  tokens,
  min: 1,
});
const tfIdf = (tokens: TokenKind): Comparator => ({
  kind: 'tf-idf',
  tokens,
  min: 1,
  frequencies: { documents: 0, tokens: {} },
});
const unshared = (of: 'either' | 'both', tokens: TokenKind): Comparator => ({
  kind: 'unshared',
  tokens,
  of,
  max: 0,
});

const EXACT: Comparator = { kind: 'exact' };
const EDITS: Comparator = { kind: 'edit-distance', max: 1 };
const JARO_WINKLER: Comparator = { kind: 'jaro-winkler', min: 1 };
const TRIGRAMS = overlap('cosine', 'trigrams');

const BY_TYPE: Readonly<Record<AttributeType, readonly Comparator[]>> = {
  'given-name': [EDITS, JARO_WINKLER, { kind: 'nickname' }, { kind: 'initial' }, overlap('shared', 'words')],
  surname: [EDITS, JARO_WINKLER, { kind: 'metaphone' }, overlap('shared', 'words')],
  'full-name': [EDITS, { kind: 'person-name' }, overlap('jaccard', 'words'), TRIGRAMS],
  organisation: [
    ...[tfIdf('words'), tfIdf('trigrams'), JARO_WINKLER],
    ...[overlap('jaccard', 'organisation-words'), overlap('containment', 'organisation-words')],
    overlap('containment', 'spaceless-trigrams'),
    { kind: 'legal-form' },
    { kind: 'other-legal-form' },
  ],
  address: [
    EDITS,
    { kind: 'address' },
    overlap('containment', 'address-words'),
    overlap('shared', 'numbers'),
    TRIGRAMS,
  ],
  text: [EDITS, overlap('containment', 'words'), TRIGRAMS],
  'long-text': [
    ...[tfIdf('words'), tfIdf('trigrams')],
    ...[overlap('jaccard', 'words'), overlap('containment', 'words'), unshared('both', 'words')],
    overlap('containment', 'spaceless-trigrams'),
    // Sizes, versions and model numbers are what tell near neighbours apart.
    ...[overlap('shared', 'digit-words'), unshared('either', 'digit-words')],
    ...[overlap('jaccard', 'numbers'), unshared('either', 'numbers'), overlap('shared', 'model-numbers')],
  ],
  category: [EXACT, overlap('containment', 'words')],
  postcode: [EDITS],
  phone: [EDITS],
  email: [EDITS, JARO_WINKLER],
  code: [EDITS, TRIGRAMS, overlap('containment', 'spaceless-trigrams'), overlap('jaccard', 'numbers')],
  date: [
    { kind: 'days', within: 1 },
    { kind: 'years', within: 0 },
    { kind: 'date-digit' },
    { kind: 'date-swapped' },
    { kind: 'date-partial' },
  ],
  number: [
    { kind: 'percent', within: 1 },
    { kind: 'number', within: 1 },
  ],
  volume: [{ kind: 'percent', within: 1 }],
  coordinates: [{ kind: 'distance', metres: 1 }],
};

/** People's attributes get only what a site can be asked. Free text is worth reading. */
export function defaultFeatures(attributes: readonly Attribute[], compareOnly: boolean): FeatureChoice[] {
  const hasFreeText = attributes.some(({ type }) => type === 'long-text');
  const isJoined = hasFreeText && !compareOnly && partsOfJoined(attributes).length > 1;
  const own = attributes.flatMap(({ name, type }) => {
    const comparators = [...BY_TYPE[type], ...(hasFreeText && type === 'text' ? [tfIdf('words')] : [])];
    return comparators
      .flatMap((comparator) => (compareOnly ? askable(comparator) : comparator))
      .map((comparator) => ({ attribute: name, comparator }));
  });
  return [
    ...own,
    ...(isJoined ? BY_TYPE['long-text'].map((comparator) => ({ attribute: JOINED, comparator })) : []),
  ];
}

function askable(comparator: Comparator): Comparator[] {
  if (comparator.kind === 'tf-idf') {
    return [overlap('cosine', comparator.tokens)];
  }
  return isOnMenu(comparator) ? [comparator] : [];
}
