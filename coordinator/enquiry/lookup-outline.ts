import { at } from '../../core/collections/at.js';
import { describePredicate, type Predicate } from '../../core/comparators/predicate.js';
import type { Expression } from '../../core/logic/expression.js';

/** One way for a row to be found: it meets the condition, and then one of the further ones, if there are any. */
export interface Alternative {
  readonly condition: string;
  readonly further: readonly Alternative[];
}

/** A lookup's expression, as the tree top that it is. */
export function outlineOf(expression: Expression, predicates: readonly Predicate[]): Alternative[] {
  return (expression.kind === 'any' ? expression.operands : [expression]).map((alternative) => {
    const last = alternative.kind === 'all' ? alternative.operands.at(-1) : undefined;
    if (alternative.kind !== 'all' || last === undefined || last.kind === 'predicate') {
      return { condition: describe(alternative, predicates, false), further: [] };
    }
    const first = alternative.operands.slice(0, -1).map((part) => describe(part, predicates, true));
    return { condition: first.join(' and '), further: outlineOf(last, predicates) };
  });
}

function describe(expression: Expression, predicates: readonly Predicate[], bracket: boolean): string {
  switch (expression.kind) {
    case 'predicate':
      return describePredicate(at(predicates, expression.predicate));
    case 'not':
      return `not ${describe(expression.operand, predicates, true)}`;
    case 'all':
    case 'any': {
      // The predicates on an attribute's several values read alike, since no value is shown.
      const parts = [...new Set(expression.operands.map((operand) => describe(operand, predicates, true)))];
      const text = parts.join(expression.kind === 'all' ? ' and ' : ' or ') || 'anything';
      return bracket && parts.length > 1 ? `(${text})` : text;
    }
  }
}
