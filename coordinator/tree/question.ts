import { at } from '../../core/collections/at.js';
import { type Comparator, comparatorKey } from '../../core/comparators/comparator.js';
import { isAskable, type Predicate } from '../../core/comparators/predicate.js';
import {
  allOf,
  ALWAYS,
  anyOf,
  type Expression,
  NEVER,
  not,
  predicatesIn,
  satisfies,
} from '../../core/logic/expression.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { Comparison, LevelCondition, Origin } from '../model/comparison.js';
import type { Model } from '../model/model.js';

const EXACT: Comparator = { kind: 'exact' };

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

/**
 * `available` are the dataset's attributes. Any other is missing from every row, so it drops out here. Rows that
 * are at no site have no `origin`.
 */
export function askOf(
  model: Model,
  enquiry: NormalisedRecord,
  available: ReadonlySet<string>,
  origin?: Origin,
): Question {
  const predicates: Predicate[] = [];
  const numbers = new Map<string, number>();
  const refer = (key: string, predicate: Predicate): Expression => {
    const number = numbers.get(key) ?? predicates.push(predicate) - 1;
    numbers.set(key, number);
    return satisfies(number);
  };

  const agrees = (attribute: string, value: string, comparator: Comparator): Expression =>
    available.has(attribute)
      ? refer(`${attribute}\n${value}\n${comparatorKey(comparator)}`, {
          kind: 'agrees',
          attribute,
          value,
          comparator,
        })
      : NEVER;
  const lacks = (attribute: string): Expression =>
    available.has(attribute) ? refer(attribute, { kind: 'missing', attribute }) : ALWAYS;
  const compare = (ours: string, theirs: string, comparator: Comparator): Expression =>
    anyOf((enquiry.get(ours) ?? []).map((value) => agrees(theirs, value, comparator)));

  const bindCondition = (condition: LevelCondition): Expression => {
    switch (condition.kind) {
      case 'all':
      case 'any':
        return (condition.kind === 'all' ? allOf : anyOf)(condition.conditions.map(bindCondition));
      case 'compare':
        return compare(condition.attribute, condition.against, condition.comparator);
      case 'not':
        return not(bindCondition(condition.condition));
      case 'origin':
        return origin !== undefined && condition.names.includes(origin[condition.part]) ? ALWAYS : NEVER;
      case 'holds': {
        const { side, attribute, values } = condition;
        if (side === 'enquiry') {
          return enquiry.get(attribute)?.some((value) => values?.includes(value) ?? true) === true
            ? ALWAYS
            : NEVER;
        }
        return values === undefined
          ? not(lacks(attribute))
          : anyOf(values.map((value) => agrees(attribute, value, EXACT)));
      }
      case 'swapped': {
        const [first, second] = condition.attributes;
        const across = compare(first, second, condition.comparator);
        const back = compare(second, first, condition.comparator);
        const cannotCompare = (ours: string, theirs: string): Expression =>
          enquiry.has(ours) ? lacks(theirs) : ALWAYS;
        return anyOf([
          allOf([across, anyOf([back, cannotCompare(second, first)])]),
          allOf([back, cannotCompare(first, second)]),
        ]);
      }
      case 'one-value': {
        const [value, ...others] = new Set(condition.attributes.flatMap((name) => enquiry.get(name) ?? []));
        if (value === undefined || others.length > 0) {
          return NEVER;
        }
        const holds = (name: string): Expression => agrees(name, value, EXACT);
        const holdsOrLacks = condition.attributes.map((name) => anyOf([holds(name), lacks(name)]));
        return allOf([anyOf(condition.attributes.map(holds)), ...holdsOrLacks]);
      }
    }
  };

  const bindComparison = (comparison: Comparison<LevelCondition>): BoundComparison => ({
    conditions: comparison.conditions.map(bindCondition),
    comparable: anyOf(
      comparison.attributes.filter((name) => enquiry.has(name)).map((name) => not(lacks(name))),
    ),
  });

  return { model, predicates, comparisons: model.comparisons.map(bindComparison) };
}

/** A level's condition, with each predicate that a site cannot be asked taken to hold. */
export function askableSuperset(question: Question, condition: Expression): Expression {
  switch (condition.kind) {
    case 'predicate':
      return isAskable(at(question.predicates, condition.predicate)) ? condition : ALWAYS;
    case 'not':
      return ALWAYS;
    case 'all':
    case 'any': {
      const operands = condition.operands.map((operand) => askableSuperset(question, operand));
      return (condition.kind === 'all' ? allOf : anyOf)(operands);
    }
  }
}

/** The predicates on which it hangs whether a row passes the model's blocker. */
export function blockerPredicates({ model, comparisons }: Question): number[] {
  return model.blocking === undefined ? [] : (comparisons.at(-1)?.conditions.flatMap(predicatesIn) ?? []);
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
