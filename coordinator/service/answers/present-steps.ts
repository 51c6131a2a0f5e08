import type { Step } from '../../api/schemas/enquiries.js';
import type { Exchange } from '../../enquiry/ledger.js';
import { type Alternative, outlineOf } from '../../enquiry/lookup-outline.js';
import type { PathStep } from '../../enquiry/path.js';

/**
 * Joins what each request cost to what its answer did to the candidates. A test that travelled with the lookup
 * narrows nothing if every candidate was settled before its turn came.
 */
export function presentSteps(
  exchanges: readonly Exchange[],
  path: readonly PathStep[],
  rows: number,
): Step[] {
  const unused = [...path];
  const take = (fits: (step: PathStep) => boolean): PathStep | undefined => {
    const index = unused.findIndex(fits);
    return index < 0 ? undefined : unused.splice(index, 1)[0];
  };
  return exchanges.map(({ kind, attribute, roundTrip, bytes }): Step => {
    const step = { kind, attribute: attribute ?? null, roundTrip, bytes, scanned: false, lookup: [] };
    const walked = take((one) => (one.kind === 'select' ? kind === 'select' : one.subject === attribute));
    if (walked?.kind !== 'select') {
      return { ...step, before: walked?.before ?? null, after: walked?.after ?? null };
    }
    const lookup = linesOf(outlineOf(walked.expression, walked.predicates), 0);
    return { ...step, before: rows, after: walked.added, scanned: walked.scanned, lookup };
  });
}

function linesOf(alternatives: readonly Alternative[], depth: number): Step['lookup'] {
  return alternatives.flatMap(({ condition, further }) => [
    { depth, condition },
    ...linesOf(further, depth + 1),
  ]);
}
