import { type Comparator, describeComparator } from '../../core/comparators/comparator.js';

/**
 * One piece of evidence. A pair of records is at the first level whose condition holds. If none does, it is
 * at the last level ("anything else") when both records have one of `attributes`, and missing otherwise.
 */
export interface Comparison<Kind extends LevelCondition = Condition> {
  readonly name: string;
  readonly attributes: readonly string[];
  /** Every level but the last, which has no condition. */
  readonly conditions: readonly Kind[];
  /** What explanations call each level, the last included. */
  readonly labels: readonly string[];
  /** The level, a single exact comparison, whose worth depends on how common the agreeing value is. */
  readonly frequencyLevel: number | undefined;
}

export interface Compare {
  readonly kind: 'compare';
  /** The enquiry's attribute. */
  readonly attribute: string;
  /** The row's attribute. */
  readonly against: string;
  readonly comparator: Comparator;
}

export type Condition =
  | Compare
  /** Each attribute agrees with the other. If one of the four values is missing, the remaining pair will do. */
  | {
      readonly kind: 'swapped';
      readonly attributes: readonly [string, string];
      readonly comparator: Comparator;
    }
  /** Both records have one of the attributes, and all those that they have hold the same one value. */
  | { readonly kind: 'one-value'; readonly attributes: readonly string[] }
  | { readonly kind: 'all' | 'any'; readonly conditions: readonly Condition[] };

export type Side = 'enquiry' | 'record';

/** The names of the site and the dataset that a row is in. */
export interface Origin {
  readonly site: string;
  readonly dataset: string;
}

/** All that the tree can tell of a pair. Beyond a `Condition`, these come from rules. */
export type LevelCondition =
  | Condition
  | { readonly kind: 'all' | 'any'; readonly conditions: readonly LevelCondition[] }
  | { readonly kind: 'not'; readonly condition: LevelCondition }
  /** That side has one of these normalised values of the attribute or, without a list, any value. */
  | {
      readonly kind: 'holds';
      readonly side: Side;
      readonly attribute: string;
      readonly values?: readonly string[];
    }
  | { readonly kind: 'origin'; readonly part: keyof Origin; readonly names: readonly string[] };

/** Every single comparison of two attributes that these make. */
export function comparesIn(comparisons: readonly Comparison<LevelCondition>[]): Compare[] {
  return comparisons.flatMap(({ conditions }) => conditions.flatMap(comparesWithin));
}

export function comparesWithin(condition: LevelCondition): Compare[] {
  switch (condition.kind) {
    case 'compare':
      return [condition];
    case 'swapped': {
      const {
        attributes: [first, second],
        comparator,
      } = condition;
      return [compare(first, comparator, second), compare(second, comparator, first)];
    }
    case 'one-value':
      return condition.attributes.map((attribute) => compare(attribute, { kind: 'exact' }));
    case 'all':
    case 'any':
      return condition.conditions.flatMap(comparesWithin);
    case 'not':
      return comparesWithin(condition.condition);
    case 'holds':
    case 'origin':
      return [];
  }
}

export function compare(attribute: string, comparator: Comparator, against = attribute): Compare {
  return { kind: 'compare', attribute, against, comparator };
}

/** The first level that compares one attribute exactly. */
export function exactLevelOf(
  conditions: readonly LevelCondition[],
): { level: number; against: string } | undefined {
  for (const [level, condition] of conditions.entries()) {
    if (condition.kind === 'compare' && condition.comparator.kind === 'exact') {
      return { level, against: condition.against };
    }
  }
  return undefined;
}

/** A level's label, where the model gives it none. `attributes` are those of its comparison. */
export function describeLevel(condition: Condition | undefined, attributes: readonly string[]): string {
  return condition === undefined ? 'different' : describeCondition(condition, attributes, false);
}

function describeCondition(condition: Condition, attributes: readonly string[], nested: boolean): string {
  switch (condition.kind) {
    case 'all':
    case 'any': {
      const parts = condition.conditions.map((part) => describeCondition(part, attributes, true));
      const text = parts.join(condition.kind === 'all' ? ' and ' : ' or ');
      return nested ? `(${text})` : text;
    }
    case 'swapped':
      return `${condition.attributes.join(' and ')} swapped, ${describeComparator(condition.comparator)}`;
    case 'one-value':
      return `one value in ${condition.attributes.join(' and ')}`;
    case 'compare': {
      const { attribute, against, comparator } = condition;
      if (attribute !== against) {
        return `${attribute} against ${against} ${describeComparator(comparator)}`;
      }
      const isPlain = attributes.length === 1 && attributes[0] === attribute;
      return isPlain ? describeComparator(comparator) : `${attribute} ${describeComparator(comparator)}`;
    }
  }
}
