import type { Comparator } from '../../../core/comparators/comparator.js';
import type { AttributeType } from '../../../core/values/entity-type.js';

const ONE_EDIT: Comparator = { kind: 'edit-distance', max: 1 };
const FEW_EDITS: Comparator = { kind: 'edit-distance', max: 'by-length' };
const TWO_PERCENT: Comparator = { kind: 'percent', within: 2 };

/**
 * What a plain `fuzzy` accepts besides equal values. They are among those that every site indexes, less the ones
 * that are only weak evidence, such as an initial or one shared word: a rule has no small weight to give.
 */
export const FUZZY_COMPARATORS: Readonly<Record<AttributeType, readonly Comparator[]>> = {
  'given-name': [FEW_EDITS, { kind: 'nickname' }],
  surname: [FEW_EDITS, { kind: 'metaphone' }],
  'full-name': [FEW_EDITS, { kind: 'person-name' }],
  organisation: [FEW_EDITS, { kind: 'organisation' }],
  address: [ONE_EDIT, { kind: 'address' }],
  text: [FEW_EDITS],
  'long-text': [{ kind: 'jaccard', min: 0.45, tokens: 'words' }],
  category: [],
  postcode: [ONE_EDIT],
  phone: [ONE_EDIT],
  email: [ONE_EDIT],
  code: [ONE_EDIT],
  date: [{ kind: 'date-swapped' }, { kind: 'date-digit' }, { kind: 'date-partial' }],
  number: [TWO_PERCENT],
  volume: [TWO_PERCENT],
  coordinates: [{ kind: 'distance', metres: 150 }],
};
