import { type Comparator, describeComparator } from '../../../core/comparators/comparator.js';
import { rememberByIdentity } from '../../../core/comparators/memo.js';
import { compare, type Comparison } from '../comparison.js';

/** With "anything else" and missing, a feature's levels must fit in 31 bits. */
export const MOST_CUTS = 29;

/** One similarity of one attribute, in bins. Each bin is a level like any other. */
export interface Feature {
  readonly attribute: string;
  /** Its own threshold is not used, if there are cuts. */
  readonly comparator: Comparator;
  /** The comparator's threshold at each level, strictest first. None if it has only yes and no. */
  readonly cuts: readonly number[];
  /** The level that is imputed where a value is missing. Without it, missing is a level of its own. */
  readonly missingAs?: number | undefined;
}

/** The setting that makes a comparator stricter or looser, if it has one. */
export function cutSettingOf(
  comparator: Comparator,
): 'min' | 'max' | 'most' | 'within' | 'metres' | undefined {
  if (comparator.kind === 'prepared') {
    return cutSettingOf(comparator.comparator);
  }
  return (['min', 'max', 'most', 'within', 'metres'] as const).find((setting) => setting in comparator);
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

/** One for each level but "anything else" and missing. They are kept, since a comparator's set-up goes by identity. */
export const comparatorsOf = rememberByIdentity(({ comparator, cuts }: Feature): Comparator[] =>
  cuts.length === 0 ? [comparator] : cuts.map((cut) => withCut(comparator, cut)),
);

export function levelCountOf({ cuts }: Feature): number {
  return Math.max(1, cuts.length) + 2;
}

/** The least similarity of a level, if the feature's cuts are similarities. Otherwise its place among the levels. */
export function similarityAt(feature: Feature, level: number): number {
  const { comparator, cuts } = feature;
  const last = levelCountOf(feature) - 2;
  if (level >= last) {
    return 0;
  }
  return isSimilarity(comparator) ? (cuts[level] ?? 1) : 1 - level / last;
}

/** Whether its threshold is a similarity from 0 to 1, rather than a count or a tolerance. */
export function isSimilarity(comparator: Comparator): boolean {
  return comparator.kind === 'prepared'
    ? isSimilarity(comparator.comparator)
    : 'min' in comparator && comparator.kind !== 'shared';
}

export function comparisonOf(feature: Feature): Comparison {
  const { attribute } = feature;
  const comparators = comparatorsOf(feature);
  const labels = comparators.map(describeComparator);
  return {
    name: attribute,
    attributes: [attribute],
    conditions: comparators.map((comparator) => compare(attribute, comparator)),
    labels: [...labels, opposite(labels.at(-1) ?? '')],
    frequencyLevel: undefined,
  };
}

function opposite(label: string): string {
  if (label === 'exact') {
    return 'different';
  }
  return label.includes(' at least ') ? label.replace(' at least ', ' below ') : `not: ${label}`;
}
