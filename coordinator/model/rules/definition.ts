import type { Comparator } from '../../../core/comparators/comparator.js';
import type { CommonDefinition } from '../common-definition.js';
import type { Origin } from '../comparison.js';

/** Each compares the enquiry's values of an attribute with the record's. */
export const PAIR_TESTS = ['exact', 'fuzzy', 'exactOrNull', 'exactOrAllNull', 'notExact'] as const;

/** Each holds an attribute, or the source, to listed values. */
export const CONSTRAINTS = ['equals', 'in', 'notEquals'] as const;

export const SIDES = ['enquiry', 'record', 'both'] as const;

export interface PairTest {
  readonly kind: (typeof PAIR_TESTS)[number];
  readonly attribute: string;
  /** For `fuzzy`, in place of those that are usual for the attribute's type. */
  readonly comparator?: Comparator | undefined;
}

export interface Constraint {
  readonly kind: (typeof CONSTRAINTS)[number];
  /** As they were written, since normalising twice is not the same as normalising once. */
  readonly values: readonly string[];
  readonly subject:
    { readonly attribute: string; readonly side: (typeof SIDES)[number] } | { readonly source: keyof Origin };
}

export type Test = PairTest | Constraint;

export type Rule =
  | Test
  | { readonly kind: 'and' | 'or'; readonly rules: readonly Rule[] }
  | { readonly kind: 'not'; readonly rule: Rule };

export interface RuleGroup {
  readonly name: string;
  readonly decision: 'match' | 'possible';
  readonly rule: Rule;
}

/** Hand-written rules. Its `thresholds` are the nominal probabilities of the two decisions. */
export interface RulesDefinition extends CommonDefinition {
  readonly kind: 'rules';
  readonly groups: readonly RuleGroup[];
  /** For some attributes: written values that make the attribute count as missing. */
  readonly missing: ReadonlyMap<string, readonly string[]>;
}
