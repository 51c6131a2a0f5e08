import { type Comparator, describeComparator } from '../../core/comparators/comparator.js';
import type { EntityType } from '../../core/values/entity-type.js';
import type { Matcher } from './matcher.js';

/** Everything that decides an enquiry's answer. It never leaves the coordinator. */
export interface Model {
  readonly entity: EntityType;
  readonly comparisons: readonly Comparison[];
  readonly matcher: Matcher;
}

/**
 * One piece of evidence. A pair of records is at the first level whose condition holds. If none does, it is
 * at the last level ("anything else") when both records have one of `attributes`, and missing otherwise.
 */
export interface Comparison {
  readonly name: string;
  readonly attributes: readonly string[];
  /** Every level but the last, which has no condition. */
  readonly conditions: readonly Condition[];
  /** What explanations call each level, the last included. */
  readonly labels: readonly string[];
  /** The level, a single exact comparison, whose worth depends on how common the agreeing value is. */
  readonly frequencyLevel: number | undefined;
}

export type Condition =
  | {
      readonly kind: 'compare';
      /** The enquiry's attribute. */
      readonly attribute: string;
      /** The row's attribute. */
      readonly against: string;
      readonly comparator: Comparator;
    }
  | { readonly kind: 'all' | 'any'; readonly conditions: readonly Condition[] };

/** Every single comparison of two attributes that the model makes. */
export function comparesIn(model: Pick<Model, 'comparisons'>): Extract<Condition, { kind: 'compare' }>[] {
  const within = (condition: Condition): Extract<Condition, { kind: 'compare' }>[] =>
    condition.kind === 'compare' ? [condition] : condition.conditions.flatMap(within);
  return model.comparisons.flatMap(({ conditions }) => conditions.flatMap(within));
}

/** The attributes that can affect a score, in the entity type's order. */
export function comparedAttributes(model: Model): string[] {
  const compared = new Set([
    ...model.comparisons.flatMap(({ attributes }) => attributes),
    ...comparesIn(model).flatMap(({ attribute, against }) => [attribute, against]),
  ]);
  return model.entity.attributes.map(({ name }) => name).filter((name) => compared.has(name));
}

/** A level's label, where the model gives it none. `attributes` are those of its comparison. */
export function describeLevel(condition: Condition | undefined, attributes: readonly string[]): string {
  return condition === undefined ? 'different' : describeCondition(condition, attributes, false);
}

function describeCondition(condition: Condition, attributes: readonly string[], nested: boolean): string {
  if (condition.kind !== 'compare') {
    const parts = condition.conditions.map((part) => describeCondition(part, attributes, true));
    const text = parts.join(condition.kind === 'all' ? ' and ' : ' or ');
    return nested ? `(${text})` : text;
  }
  const { attribute, against, comparator } = condition;
  if (attribute !== against) {
    return `${attribute} against ${against} ${describeComparator(comparator)}`;
  }
  const isPlain = attributes.length === 1 && attributes[0] === attribute;
  return isPlain ? describeComparator(comparator) : `${attribute} ${describeComparator(comparator)}`;
}
