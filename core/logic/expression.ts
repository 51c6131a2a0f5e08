/** And, or and not over numbered predicates. Parts may be shared, so it is a graph rather than a tree. */
export type Expression =
  | { readonly kind: 'predicate'; readonly predicate: number }
  | { readonly kind: 'not'; readonly operand: Expression }
  | { readonly kind: 'all' | 'any'; readonly operands: readonly Expression[] };

export const ALWAYS: Expression = { kind: 'all', operands: [] };
export const NEVER: Expression = { kind: 'any', operands: [] };

export function satisfies(predicate: number): Expression {
  return { kind: 'predicate', predicate };
}

export function not(operand: Expression): Expression {
  if (operand === ALWAYS || operand === NEVER) {
    return operand === ALWAYS ? NEVER : ALWAYS;
  }
  return operand.kind === 'not' ? operand.operand : { kind: 'not', operand };
}

export function allOf(operands: readonly Expression[]): Expression {
  return combine('all', operands, ALWAYS, NEVER);
}

export function anyOf(operands: readonly Expression[]): Expression {
  return combine('any', operands, NEVER, ALWAYS);
}

/** Folds constants away, so that a constant result is always the very object `ALWAYS` or `NEVER`. */
function combine(
  kind: 'all' | 'any',
  operands: readonly Expression[],
  neutral: Expression,
  decisive: Expression,
): Expression {
  if (operands.includes(decisive)) {
    return decisive;
  }
  const kept = operands.includes(neutral) ? operands.filter((operand) => operand !== neutral) : operands;
  return kept.length > 1 ? { kind, operands: kept } : (kept[0] ?? neutral);
}

/** The predicates that a small expression mentions, each once. */
export function predicatesIn(expression: Expression): number[] {
  switch (expression.kind) {
    case 'predicate':
      return [expression.predicate];
    case 'not':
      return predicatesIn(expression.operand);
    case 'all':
    case 'any':
      return [...new Set(expression.operands.flatMap(predicatesIn))];
  }
}
