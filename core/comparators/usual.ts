import type { AttributeType } from '../values/entity-type.js';
import type { Comparator } from './kinds.js';

const ONE_EDIT: Comparator = { kind: 'edit-distance', max: 1 };
const FEW_EDITS: Comparator = { kind: 'edit-distance', max: 'by-length' };
const SHARED_WORD: Comparator = { kind: 'shared', min: 1, tokens: 'words' };

/**
 * What the default models ask of each type, besides `exact`, and so what a site indexes unless told otherwise.
 * A site knows no model, so this list is all that the two sides have in common.
 */
export const USUAL_COMPARATORS: Readonly<Record<AttributeType, readonly Comparator[]>> = {
  'given-name': [ONE_EDIT, FEW_EDITS, { kind: 'nickname' }, { kind: 'initial' }, SHARED_WORD],
  surname: [ONE_EDIT, FEW_EDITS, { kind: 'metaphone' }, SHARED_WORD],
  'full-name': [FEW_EDITS, { kind: 'person-name' }, SHARED_WORD],
  organisation: [
    FEW_EDITS,
    { kind: 'organisation' },
    { kind: 'jaccard', min: 1, tokens: 'organisation-words' },
    { kind: 'containment', min: 1, tokens: 'organisation-words' },
    { kind: 'jaccard', min: 0.5, tokens: 'trigrams' },
  ],
  address: [ONE_EDIT, { kind: 'address' }],
  text: [ONE_EDIT, FEW_EDITS, { kind: 'jaccard', min: 0.5, tokens: 'words' }],
  'long-text': [{ kind: 'jaccard', min: 0.45, tokens: 'words' }],
  category: [],
  postcode: [ONE_EDIT],
  phone: [ONE_EDIT],
  email: [ONE_EDIT],
  code: [ONE_EDIT],
  date: [{ kind: 'date-swapped' }, { kind: 'date-digit' }, { kind: 'date-partial' }],
  number: [
    { kind: 'percent', within: 2 },
    { kind: 'percent', within: 10 },
  ],
  volume: [{ kind: 'percent', within: 2 }],
  coordinates: [
    { kind: 'distance', metres: 25 },
    { kind: 'distance', metres: 150 },
    { kind: 'distance', metres: 1000 },
  ],
};
