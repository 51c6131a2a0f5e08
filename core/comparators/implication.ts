import { prepare } from '../values/prepare.js';
import { codePointCount } from './code-points.js';
import { comparatorKey, digestOf } from './comparator-key.js';
import { type Comparator, type EditLimit, isOverlap, type OverlapComparator } from './kinds.js';
import { editsAtLength } from './measures/edit-distance.js';
import { measureOf } from './measures/measures.js';
import { tokenisationName } from './tokens.js';

/** For any two sets, each of these is at most the next. */
const RISING_OVERLAPS = ['jaccard', 'cosine', 'containment'];

/** If true, whatever agrees with `value` by `strict` does so by `loose`. False may only mean "not known". */
export function implies(strict: Comparator, loose: Comparator, value: string): boolean {
  if (strict.kind === 'exact') {
    return loose.kind === 'exact' || loose.kind === 'edit-distance' || agreesWithItself(loose, value);
  }
  if (strict.kind === 'edit-distance') {
    return loose.kind === 'edit-distance' && impliesEdits(strict.max, loose.max, value);
  }
  if (isOverlap(strict)) {
    return isOverlap(loose) && impliesOverlap(strict, loose);
  }
  if (strict.kind === 'unshared') {
    return (
      loose.kind === 'unshared' &&
      strict.max <= loose.max &&
      (strict.of === 'both' || loose.of === 'either') &&
      tokenisationName(strict) === tokenisationName(loose)
    );
  }
  if (strict.kind === 'tf-idf') {
    return (
      loose.kind === 'tf-idf' &&
      strict.min >= loose.min &&
      tokenisationName(strict) === tokenisationName(loose) &&
      digestOf(strict.frequencies) === digestOf(loose.frequencies)
    );
  }
  if (strict.kind === 'word-alignment') {
    return (
      loose.kind === 'word-alignment' &&
      strict.min >= loose.min &&
      digestOf(strict.frequencies) === digestOf(loose.frequencies) &&
      (strict.vectors && digestOf(strict.vectors)) === (loose.vectors && digestOf(loose.vectors))
    );
  }
  if (strict.kind === 'prepared') {
    return (
      loose.kind === 'prepared' &&
      digestOf(strict.steps) === digestOf(loose.steps) &&
      implies(strict.comparator, loose.comparator, prepare(strict.steps, value))
    );
  }
  if ('min' in strict && 'min' in loose) {
    const isNoHigher =
      strict.kind === loose.kind || (strict.kind === 'jaro' && loose.kind === 'jaro-winkler');
    return isNoHigher && strict.min >= loose.min;
  }
  if ('within' in strict && 'within' in loose) {
    return strict.kind === loose.kind && strict.within <= loose.within;
  }
  if (strict.kind === 'distance' && loose.kind === 'distance') {
    return strict.metres <= loose.metres;
  }
  if (loose.kind === 'years') {
    return strict.kind === 'date-swapped' || strict.kind === 'date-partial';
  }
  return comparatorKey(strict) === comparatorKey(loose);
}

function agreesWithItself(comparator: Comparator, value: string): boolean {
  return measureOf(comparator).agreesWith(value)(value);
}

function impliesEdits(strict: EditLimit, loose: EditLimit, value: string): boolean {
  if (strict === loose) {
    return true;
  }
  const length = codePointCount(value);
  const edits = editsAtLength(strict, length);
  // The other value may be shorter by that many code points, and then its length sets the limit.
  return edits <= editsAtLength(loose, length - edits);
}

function impliesOverlap(strict: OverlapComparator, loose: OverlapComparator): boolean {
  const sharesNoMore = strict.wordsAgree === undefined || strict.wordsAgree === loose.wordsAgree;
  if (!sharesNoMore || tokenisationName(strict) !== tokenisationName(loose)) {
    return false;
  }
  if (loose.kind === 'shared') {
    return loose.min <= (strict.kind === 'shared' ? strict.min : 1);
  }
  return (
    strict.kind !== 'shared' &&
    RISING_OVERLAPS.indexOf(strict.kind) <= RISING_OVERLAPS.indexOf(loose.kind) &&
    strict.min >= loose.min
  );
}
