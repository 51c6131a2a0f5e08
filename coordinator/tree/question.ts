import { editsAllowed } from '../../core/comparators/comparator.js';
import type { Predicate } from '../../core/comparators/predicate.js';
import { allOf, anyOf, type Expression, not, satisfies } from '../../core/logic/expression.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { Comparison, Condition, Model } from '../model/model.js';

/** A model applied to one enquiry: every level has become a condition on the row alone. */
export interface Question {
  readonly model: Model;
  /** Everything that could be worth asking of a row, each once. Expressions refer to them by position. */
  readonly predicates: readonly Predicate[];
  /** One for each comparison of the model. */
  readonly comparisons: readonly BoundComparison[];
}

export interface BoundComparison {
  /** For each level but the last. It is NEVER if the enquiry or the dataset lacks what the level needs. */
  readonly conditions: readonly Expression[];
  /** The row has an attribute of the comparison that the enquiry has too. */
  readonly comparable: Expression;
}

/** `available` are the dataset's attributes. Any other is missing from every row, so it drops out here. */
export function askOf(model: Model, enquiry: NormalisedRecord, available: ReadonlySet<string>): Question {
  const predicates: Predicate[] = [];
  const numbers = new Map<string, number>();
  const refer = (key: string, predicate: Predicate): Expression => {
    const number = numbers.get(key) ?? predicates.push(predicate) - 1;
    numbers.set(key, number);
    return satisfies(number);
  };

  const bindCondition = (condition: Condition): Expression => {
    if (condition.kind !== 'compare') {
      return (condition.kind === 'all' ? allOf : anyOf)(condition.conditions.map(bindCondition));
    }
    const { against: attribute, comparator } = condition;
    const values = available.has(attribute) ? (enquiry.get(condition.attribute) ?? []) : [];
    return anyOf(
      values.map((value) =>
        refer(`${attribute}\n${value}\n${editsAllowed(comparator)}`, {
          kind: 'agrees',
          attribute,
          value,
          comparator,
        }),
      ),
    );
  };

  const bindComparison = (comparison: Comparison): BoundComparison => ({
    conditions: comparison.conditions.map(bindCondition),
    comparable: anyOf(
      comparison.attributes
        .filter((attribute) => available.has(attribute) && enquiry.has(attribute))
        .map((attribute) => not(refer(attribute, { kind: 'missing', attribute }))),
    ),
  });

  return { model, predicates, comparisons: model.comparisons.map(bindComparison) };
}

/** The numbers of the predicates that pass the test. */
export function predicatesWhere(question: Question, test: (predicate: Predicate) => boolean): number[] {
  const numbers: number[] = [];
  question.predicates.forEach((predicate, number) => {
    if (test(predicate)) {
      numbers.push(number);
    }
  });
  return numbers;
}
