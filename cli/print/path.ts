import { type Alternative, outlineOf } from '../../coordinator/enquiry/lookup-outline.js';
import type { PathStep } from '../../coordinator/enquiry/path.js';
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
          ...indent(draw(outlineOf(step.expression, step.predicates))),
        ]
      : [],
  );
  return [...selects, ...formatTable(narrowings, 'lrlr')];
}

/** Alternatives go one below another, and what must hold as well goes further in. */
function draw(alternatives: readonly Alternative[]): string[] {
  return alternatives.flatMap(({ condition, further }, index) => {
    const isLast = index === alternatives.length - 1;
    return [
      `${isLast ? '└' : '├'} ${condition}${further.length > 0 ? ', and' : ''}`,
      ...draw(further).map((line) => `${isLast ? ' ' : '│'}   ${line}`),
    ];
  });
}
