// A comparator at several thresholds, or cuts, gives the levels of a learned feature or of a weighted term.
import type { Comparator } from '../../core/comparators/comparator.js';

/** With "anything else" and missing, a comparison's levels must fit in 31 bits. */
export const MOST_CUTS = 29;

/** The setting that makes a comparator stricter or looser, if it has one. */
export function cutSettingOf(comparator: Comparator): 'min' | 'max' | 'within' | 'metres' | undefined {
  const own = unprepared(comparator);
  return (['min', 'max', 'within', 'metres'] as const).find((setting) => setting in own);
}

export function withCut(comparator: Comparator, cut: number): Comparator {
  if (comparator.kind === 'prepared') {
    return { ...comparator, comparator: withCut(comparator.comparator, cut) };
  }
  // These do not take a tolerance of nothing.
  if (cut === 0 && ['edit-distance', 'number', 'percent', 'days', 'distance'].includes(comparator.kind)) {
    return { kind: 'exact' };
  }
  const setting = cutSettingOf(comparator);
  return setting === undefined ? comparator : { ...comparator, [setting]: cut };
}

/** Whether its threshold is a similarity from 0 to 1, rather than a count or a tolerance. */
export function isSimilarity(comparator: Comparator): boolean {
  const own = unprepared(comparator);
  return 'min' in own && own.kind !== 'shared';
}

export function unprepared(comparator: Comparator): Comparator {
  return comparator.kind === 'prepared' ? unprepared(comparator.comparator) : comparator;
}
