import { at } from '../../../core/collections/at.js';
import { labelOf } from '../../../core/entities/label.js';
import type { Match } from '../../api/schemas/matches.js';
import type { Match as Finding } from '../../enquiry/findings.js';
import type { Scale } from '../../model/matcher.js';
import { type Asker, reviewId } from '../../store/review-queue.js';
import type { VersionedOutcome } from './ask.js';

export type Answered = Extract<VersionedOutcome, { kind: 'answered' }>;

/** What the enquiry at this position found. With an `asker`, each `possible` pair names its review. */
export function presentMatches(outcome: Answered, position: number, asker?: Asker): Match[] {
  const { site, dataset, model } = outcome;
  const { matches, counts } = at(outcome.findings, position);
  const scale = model.matcher.scaleAt(counts);
  return matches.map((match) => {
    // Nobody can judge a record that they cannot see.
    const isReviewed = asker !== undefined && match.decision === 'possible' && !match.withheld;
    return {
      ...presentMatch(match, dataset.label, scale),
      review: isReviewed ? reviewId(asker, { site, dataset: dataset.name, id: match.id }) : null,
    };
  });
}

export function presentMatch(match: Finding, labelPattern: string, scale: Scale): Match {
  const { id, decision, probability, weight, withheld, record, reasons } = match;
  return {
    id: withheld ? null : id,
    label: labelOf(record, labelPattern) ?? null,
    ...{ decision, probability, weight, withheld, scale },
    record: withheld
      ? null
      : Object.fromEntries(Object.entries(record).map(([name, own]) => [name, [...own]])),
    reasons: reasons.map(({ attributes, countedWith, ...reason }) => ({
      ...reason,
      attributes: [...attributes],
      ...(countedWith && { countedWith: [...countedWith] }),
    })),
    review: null,
  };
}
