import { randomUUID } from 'node:crypto';
import { at } from '../../../core/collections/at.js';
import { type Answered, presentMatches } from '../answers/present-matches.js';
import type { Match } from '../../api/schemas/matches.js';
import type { Candidate, Named } from '../../api/schemas/reconciliation.js';
import { TOO_LITTLE_EVIDENCE } from '../../enquiry/enquire.js';

/** What the query at this position found at all the sites, best first. None means that nothing matches. */
export function candidatesOf(outcomes: readonly Answered[], position: number, type: Named): Candidate[] {
  const found = outcomes
    .flatMap((outcome) => presentMatches(outcome, position).map((match) => ({ outcome, match })))
    .sort(({ match: left }, { match: right }) => right.probability - left.probability);
  if (found.length === 0) {
    const undecided = outcomes.filter(({ findings }) => at(findings, position).tooLittleEvidence);
    return undecided.length === 0 ? [] : [tooLittleEvidence(undecided, type)];
  }

  const isLone = found.filter(({ match }) => match.decision === 'match').length === 1;
  return found.map(({ outcome, match }) => ({
    ...identityOf(outcome, match),
    type: [type],
    score: 100 * match.probability,
    match: isLone && match.decision === 'match' && !match.withheld,
    features: featuresOf(match),
  }));
}

/** The name has the site in it, since OpenRefine does not keep a candidate's description. */
function identityOf(
  { site, dataset, model }: Answered,
  { id, label, decision }: Match,
): Pick<Candidate, 'id' | 'name' | 'description'> {
  const { name, version } = model.reference;
  const description = `${decision} in ${dataset.name} at ${site}, by version ${version} of ${name}`;
  if (id === null) {
    // Nothing tells whether two such hits are one record, so no two share an id.
    return { id: `withheld:${randomUUID()}`, name: `Withheld record (${site})`, description };
  }
  const parts = [site, dataset.name, id].map((part) => encodeURIComponent(part));
  return { id: parts.join('/'), name: `${label ?? id} (${site})`, description };
}

/** A model may give two comparisons one name, which two features may not share. */
function featuresOf({ reasons }: Match): Candidate['features'] {
  const weights = new Map<string, number>();
  for (const { comparison, weight } of reasons) {
    weights.set(comparison, (weights.get(comparison) ?? 0) + weight);
  }
  return Array.from(weights, ([id, value]) => ({ id, value }));
}

/** A result has no place for a reason, and an empty one would be read as "no match". */
function tooLittleEvidence(outcomes: readonly Answered[], type: Named): Candidate {
  const sites = [...new Set(outcomes.map(({ site }) => site))].join(', ');
  return {
    id: `too-little-evidence:${randomUUID()}`,
    name: `Too little to tell: add properties (${sites})`,
    description: TOO_LITTLE_EVIDENCE,
    ...{ type: [type], score: 0, match: false, features: [] },
  };
}
