import type { PathStep } from '../../coordinator/enquiry/path.js';
import { at } from '../../core/collections/at.js';
import { describePredicate, type Predicate } from '../../core/comparators/predicate.js';
import type { Expression } from '../../core/logic/expression.js';
import { formatCount, plural } from '../../core/format/numbers.js';
import { formatTable, indent } from './table.js';

/** The way through the tree, a step a line. A lookup's expression is drawn as the tree top that it is. */
export function formatPath(path: readonly PathStep[]): string[] {
  const narrowings = path.flatMap((step) =>
    step.kind === 'select'
      ? []
      : [[`${step.kind} ${step.subject}`, formatCount(step.before), '->', formatCount(step.after)]],
  );
  const selects = path.flatMap((step) =>
    step.kind === 'select'
      ? [
          `${step.scanned ? 'a scan' : 'one index lookup'} finds ${plural(step.added, 'candidate')}: the rows with`,
          ...indent(draw(step.expression, step.predicates)),
        ]
      : [],
  );
  return [...selects, ...formatTable(narrowings, 'lrlr')];
}

/** Alternatives go one below another, and what must hold as well goes further in. */
function draw(expression: Expression, predicates: readonly Predicate[]): string[] {
  const alternatives = expression.kind === 'any' ? expression.operands : [expression];
  return alternatives.flatMap((alternative, index) => {
    const isLast = index === alternatives.length - 1;
    const further = alternative.kind === 'all' ? alternative.operands.at(-1) : undefined;
    const nested = alternative.kind === 'all' && further !== undefined && further.kind !== 'predicate';
    const head = nested
      ? `${alternative.operands
          .slice(0, -1)
          .map((part) => describe(part, predicates, true))
          .join(' and ')}, and`
      : describe(alternative, predicates, false);
    const below = nested ? draw(further, predicates) : [];
    return [`${isLast ? '└' : '├'} ${head}`, ...below.map((line) => `${isLast ? ' ' : '│'}   ${line}`)];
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
      const parts = expression.operands.map((operand) => describe(operand, predicates, true));
      const text = parts.join(expression.kind === 'all' ? ' and ' : ' or ') || 'anything';
      return bracket ? `(${text})` : text;
    }
  }
}
