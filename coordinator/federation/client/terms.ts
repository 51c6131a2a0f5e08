import { groupBy } from '../../../core/collections/group-by.js';
import { type AgreesPredicate, isAskable, type Predicate } from '../../../core/comparators/predicate.js';
import { packComparator } from '../../../core/protocol/comparator.js';
import type { Term } from '../../../proto/generated/matchtree/v1/agent.js';

/** An enquiry's predicates, as the protocol defines and numbers them. */
export interface Terms {
  readonly terms: Term[];
  /** Each askable predicate's number on the wire. */
  readonly numbers: readonly number[];
  /** How many predicates the site then has. */
  readonly total: number;
}

/** Each value travels once, however many ways it is compared. `attributes` are the dataset's, in its order. */
export function termsOf(predicates: readonly Predicate[], attributes: readonly string[]): Terms {
  const numbers = predicates.map(({ attribute }) => attributes.indexOf(attribute));
  const agreeing = [...predicates.entries()].filter(
    (entry): entry is [number, AgreesPredicate] => entry[1].kind === 'agrees' && isAskable(entry[1]),
  );

  const terms: Term[] = [];
  let total = attributes.length;
  for (const sharing of groupBy(agreeing, ([, { attribute, value }]) => `${attribute}\n${value}`).values()) {
    const term: Term = { attribute: 0, value: '', comparators: [] };
    for (const [position, { attribute, value, comparator }] of sharing) {
      term.attribute = attributes.indexOf(attribute);
      term.value = value;
      term.comparators.push(packComparator(comparator));
      numbers[position] = total++;
    }
    terms.push(term);
  }
  return { terms, numbers, total };
}
