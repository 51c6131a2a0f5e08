import { agree, type Comparator, describeComparator, isOnMenu } from './comparator.js';

/** The name of an attribute that no site has: the coordinator makes it by joining a record's texts. */
export const JOINED = '*';

/** Holds for a row if any of its values of the attribute agrees with the given one. */
export interface AgreesPredicate {
  readonly kind: 'agrees';
  readonly attribute: string;
  readonly value: string;
  readonly comparator: Comparator;
}

/** Holds for a row that has no value of the attribute. */
export interface MissingPredicate {
  readonly kind: 'missing';
  readonly attribute: string;
}

/** A yes/no question about one attribute of a row. */
export type Predicate = AgreesPredicate | MissingPredicate;

/** Whether a row that has these values of the predicate's attribute satisfies it. */
export function holds(predicate: Predicate, values: readonly string[]): boolean {
  switch (predicate.kind) {
    case 'missing':
      return values.length === 0;
    case 'agrees':
      return values.some((value) => agree(predicate.comparator, predicate.value, value));
  }
}

/** Whether the protocol can ask it. If not, the coordinator has to fetch the values and compare them itself. */
export function isAskable(predicate: Predicate): boolean {
  return predicate.attribute !== JOINED && (predicate.kind === 'missing' || isOnMenu(predicate.comparator));
}

/** Names the question without the enquiry's value, so the text is safe to log. */
export function describePredicate(predicate: Predicate): string {
  switch (predicate.kind) {
    case 'missing':
      return `${predicate.attribute} missing`;
    case 'agrees':
      return `${predicate.attribute} ${describeComparator(predicate.comparator)}`;
  }
}
