import type { PreparationStep } from '../../values/preparation-step.js';
import { prepare } from '../../values/prepare.js';
import type { Comparator } from '../kinds.js';
import { rememberByIdentity, rememberRecent } from '../memo.js';
import { ADDRESS } from './address.js';
import { DATE_DIGIT, DATE_PARTIAL, dayOf, periodMeasure, yearOf } from './dates.js';
import { withinEditsOf } from './edit-distance.js';
import { FORMS, nicknameReader, OTHER_LEGAL_FORM, sharedFormMeasure } from './forms.js';
import { INITIAL } from './initials.js';
import { type Measure, yesOrNo } from './measure.js';
import { amountMeasure, percentMeasure } from './numbers.js';
import { ORGANISATION_OVERLAP, overlapMeasure, overlapOf } from './overlap.js';
import { PERSON_NAME } from './person-name.js';
import { distanceMeasure } from './places.js';
import { spellingMeasure } from './spelling.js';
import { tfIdfMeasure } from './tf-idf.js';
import { unsharedMeasure } from './unshared.js';
import { wordAlignmentMeasure } from './word-alignment.js';

const EXACT = yesOrNo((value) => (other) => other === value);
const EDIT_SIMILARITY = spellingMeasure('edit-similarity', 1).similarity;

export const measureOf = rememberByIdentity(buildMeasure);

function buildMeasure(comparator: Comparator): Measure {
  switch (comparator.kind) {
    case 'exact':
      return EXACT;
    case 'edit-distance':
      return { agreesWith: (value) => withinEditsOf(comparator.max, value), similarity: EDIT_SIMILARITY };
    case 'letters':
    case 'spaceless':
    case 'sorted-words':
    case 'soundex':
    case 'metaphone':
    case 'double-metaphone':
    case 'legal-form':
    case 'date-swapped':
      return sharedFormMeasure(FORMS[comparator.kind]);
    case 'nickname':
      return sharedFormMeasure(nicknameReader(comparator.groups));
    case 'initial':
      return INITIAL;
    case 'person-name':
      return PERSON_NAME;
    case 'organisation':
      return overlapMeasure(ORGANISATION_OVERLAP);
    case 'other-legal-form':
      return OTHER_LEGAL_FORM;
    case 'address':
      return ADDRESS;
    case 'edit-similarity':
    case 'jaro':
    case 'jaro-winkler':
    case 'monge-elkan':
    case 'needleman-wunsch':
    case 'smith-waterman':
      return spellingMeasure(comparator.kind, comparator.min);
    case 'jaccard':
    case 'cosine':
    case 'containment':
    case 'shared':
      return overlapMeasure(overlapOf(comparator));
    case 'unshared':
      return unsharedMeasure(comparator);
    case 'tf-idf':
      return tfIdfMeasure(comparator);
    case 'word-alignment':
      return wordAlignmentMeasure(comparator);
    case 'number':
      return amountMeasure(comparator.within);
    case 'percent':
      return percentMeasure(comparator.within);
    case 'days':
      return periodMeasure(dayOf, comparator.within);
    case 'years':
      return periodMeasure(yearOf, comparator.within);
    case 'date-digit':
      return DATE_DIGIT;
    case 'date-partial':
      return DATE_PARTIAL;
    case 'distance':
      return distanceMeasure(comparator.metres);
    case 'prepared':
      return preparedMeasure(comparator.steps, measureOf(comparator.comparator));
  }
}

function preparedMeasure(steps: readonly PreparationStep[], measure: Measure): Measure {
  const prepared = rememberRecent((value) => prepare(steps, value));
  return {
    agreesWith(value) {
      const own = prepared(value);
      const agrees = measure.agreesWith(own);
      return (other) => own !== '' && prepared(other) !== '' && agrees(prepared(other));
    },
    similarity: (left, right) =>
      prepared(left) === '' || prepared(right) === ''
        ? 0
        : measure.similarity(prepared(left), prepared(right)),
  };
}
