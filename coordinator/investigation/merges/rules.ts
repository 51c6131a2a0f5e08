import { compileFilter, parseFilter } from '../../../core/filters/filter.js';
import type { Match } from '../../api/schemas/matches.js';
import type { MergeRule } from '../../api/schemas/settings.js';
import type { Found } from '../../store/review-queue.js';
import { valuesDocument } from '../entities/document.js';
import { readingOf } from '../entities/readings.js';

export type Finding = Pick<Found, 'site' | 'dataset' | 'model' | 'matches'> & {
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

function documentOfMatch({ description, site, dataset, model, matches }: Finding, match: Match): unknown {
  const { decision, probability, weight, reasons, record } = match;
  return {
    ...valuesDocument([readingOf({ values: record ?? {}, normalised: {} }, '')]),
    match: {
      ...{ type: description.type, site, dataset, model: model.name, decision, probability, weight },
      confirmed: decision !== 'match',
      rivals: matches.filter((other) => other !== match && other.decision !== 'non-match').length,
      levels: Object.fromEntries(reasons.map(({ comparison, level }) => [comparison, level])),
    },
  };
}
