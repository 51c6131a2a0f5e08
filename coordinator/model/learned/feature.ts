import { type Comparator, describeComparator } from '../../../core/comparators/comparator.js';
import { rememberByIdentity } from '../../../core/comparators/memo.js';
import { compare, type Comparison } from '../comparison.js';
import { isSimilarity, withCut } from '../cuts.js';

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
