import { compileFilter, parseFilter } from '../../../core/filters/filter.js';
import type { Match } from '../../api/schemas/matches.js';
import type { MergeRule } from '../../api/schemas/settings.js';
import type { Found } from '../../store/review-queue.js';
import { valuesDocument } from '../entities/document.js';
import { readingOf } from '../entities/readings.js';

export type Finding = Pick<Found, 'site' | 'dataset' | 'model' | 'matches' | 'total'> & {
  readonly description: Pick<Found['description'], 'type'>;
};

/** Gives the first of the rules that a match meets. It is asked only of what may be merged. */
export function compileRules(
  rules: readonly MergeRule[],
): (found: Finding, match: Match) => MergeRule | undefined {
  const compiled = rules.map((rule) => ({ rule, holds: compileFilter(parseFilter(rule.when)) }));
  return (found, match) => {
    const document = documentOfMatch(found, match);
    return compiled.find(({ holds }) => holds(document))?.rule;
  };
}

function documentOfMatch(found: Finding, match: Match): unknown {
  const { description, site, dataset, model } = found;
  const { decision, probability, weight, reasons, record } = match;
  return {
    ...valuesDocument([readingOf({ values: record ?? {}, normalised: {} }, '')]),
    match: {
      ...{ type: description.type, site, dataset, model: model.name, decision, probability, weight },
      confirmed: decision !== 'match',
      rivals: countCandidates(found) - 1,
      levels: Object.fromEntries(reasons.map(({ comparison, level }) => [comparison, level])),
    },
  };
}

/** The list is best first, so what was cut from it counts unless it had reached the non-matches already. */
function countCandidates({ matches, total = matches.length }: Finding): number {
  const listed = matches.filter(({ decision }) => decision !== 'non-match').length;
  return listed < matches.length ? listed : total;
}
