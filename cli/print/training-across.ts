import { totalBytes } from '../../coordinator/enquiry/ledger.js';
import type { Cost } from '../../coordinator/federation/site.js';
import type { SpendingPlan } from '../../coordinator/training/across/spending-plan.js';
import type { TrainedAcross } from '../../coordinator/training/across/train-across.js';
import { formatBytes, formatCount, plural } from '../../core/format/numbers.js';

export function formatSpendingPlan(site: string, plan: SpendingPlan): string {
  const { enquiries, candidates, answers, enquiriesPerMinute, limitedBy } = plan;
  const minutes = Math.ceil(enquiries / enquiriesPerMinute);
  return [
    `This takes ${plural(enquiries, 'enquiry', 'enquiries')}, at most ${plural(candidates, 'candidate')} and at most ` +
      `${plural(answers, 'yes/no answer')} from the day's budget at ${site}.`,
    ...(limitedBy === undefined ? [] : [`The sample is cut to fit half of the day's ${limitedBy}.`]),
    ...(minutes > 1
      ? [`At ${formatCount(enquiriesPerMinute)} enquiries a minute, it needs up to ${minutes} minutes.`]
      : []),
  ].join(' ');
}

export function formatCost(site: string, { bytes, ledger: { roundTrips, disclosed } }: Cost): string {
  return (
    `It cost ${formatBytes(totalBytes(bytes))} in ${plural(roundTrips, 'round trip')}. ` +
    `${site} was sent ${plural(disclosed.enquiryValues, 'value')} of ours. ` +
    `It gave counts, ${plural(disclosed.answers, 'yes/no answer')} and ${plural(disclosed.values, 'value')}.`
  );
}

export function formatUncounted({ uncounted }: TrainedAcross): string | undefined {
  const levels = uncounted.map(({ comparison, level }) => `${comparison} ${level}`);
  return levels.length === 0
    ? undefined
    : `The site could not count these levels, so their u is from a sample, and they may be slow to look up: ${levels.join('; ')}.`;
}
