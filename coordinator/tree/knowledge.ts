import { at } from '../../core/collections/at.js';
import { implies } from '../../core/comparators/comparator.js';
import type { Predicate } from '../../core/comparators/predicate.js';
import type { Expression } from '../../core/logic/expression.js';

export const UNKNOWN = 0;
export const YES = 1;
export const NO = 2;
export type Truth = typeof UNKNOWN | typeof YES | typeof NO;

/** A node of the matching tree: for each predicate, what is known of it for some group of rows. */
export type Knowledge = readonly Truth[];

export function knowNothing(predicates: readonly Predicate[]): Truth[] {
  return predicates.map(() => UNKNOWN);
}

/** Three-valued logic: YES or NO only if no answer still to come could change it. */
export function truthOf(expression: Expression, knowledge: Knowledge): Truth {
  switch (expression.kind) {
    case 'predicate':
      return knowledge[expression.predicate] ?? UNKNOWN;
    case 'not': {
      const truth = truthOf(expression.operand, knowledge);
      return truth === UNKNOWN ? UNKNOWN : truth === YES ? NO : YES;
    }
    case 'all':
    case 'any': {
      const decisive = expression.kind === 'any' ? YES : NO;
      let truth: Truth = expression.kind === 'any' ? NO : YES;
      for (const operand of expression.operands) {
        const own = truthOf(operand, knowledge);
        if (own === decisive) {
          return decisive;
        }
        truth = own === UNKNOWN ? UNKNOWN : truth;
      }
      return truth;
    }
  }
}

/** Adds the predicates on which the expression's truth still hangs. */
export function addUnknowns(expression: Expression, knowledge: Knowledge, unknowns: Set<number>): void {
  if (truthOf(expression, knowledge) !== UNKNOWN) {
    return;
  }
  if (expression.kind === 'predicate') {
    unknowns.add(expression.predicate);
  } else if (expression.kind === 'not') {
    addUnknowns(expression.operand, knowledge, unknowns);
  } else {
    for (const operand of expression.operands) {
      addUnknowns(operand, knowledge, unknowns);
    }
  }
}

/** The predicates that one answer settles, itself among them. */
export type Consequences = readonly (readonly [predicate: number, truth: Truth])[];

export function consequencesOf(
  predicates: readonly Predicate[],
  answered: number,
  holds: boolean,
): Consequences {
  const known = at(predicates, answered);
  const consequences: [number, Truth][] = [[answered, holds ? YES : NO]];
  predicates.forEach((other, number) => {
    const truth =
      number !== answered && other.attribute === known.attribute ? follows(known, holds, other) : UNKNOWN;
    if (truth !== UNKNOWN) {
      consequences.push([number, truth]);
    }
  });
  return consequences;
}

export function record(knowledge: Truth[], consequences: Consequences): Truth[] {
  for (const [predicate, truth] of consequences) {
    knowledge[predicate] = truth;
  }
  return knowledge;
}

/** What follows for another predicate on the same attribute. */
function follows(known: Predicate, holds: boolean, other: Predicate): Truth {
  if (known.kind === 'missing' || other.kind === 'missing') {
    // A row cannot both lack a value and agree. But one that fails to agree may or may not lack it.
    return holds ? NO : UNKNOWN;
  }
  if (known.value !== other.value) {
    return UNKNOWN;
  }
  if (holds) {
    return implies(known.comparator, other.comparator, known.value) ? YES : UNKNOWN;
  }
  return implies(other.comparator, known.comparator, known.value) ? NO : UNKNOWN;
}
