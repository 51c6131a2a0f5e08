import { MatchtreeError } from '../../core/runtime/errors.js';
import { type Budgets, type Measure, MEASURES } from './policy.js';

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;

export type Usage = Record<Measure, number>;

export function noUsage(): Usage {
  return { enquiries: 0, predicates: 0, candidates: 0, answers: 0, values: 0, reveals: 0 };
}

/** What one partner has used in one day and one minute of UTC, both counted from 1970. */
export interface Spending {
  readonly day: number;
  readonly inDay: Readonly<Usage>;
  readonly minute: number;
  readonly enquiriesInMinute: number;
}

export function afterSpending(before: Spending | undefined, used: Usage, now: number): Spending {
  // Never backwards, or two replicas whose clocks differ would keep starting each other's period afresh.
  const day = Math.max(before?.day ?? 0, Math.floor(now / DAY_MS));
  const minute = Math.max(before?.minute ?? 0, Math.floor(now / MINUTE_MS));
  const inDay = { ...used };
  for (const measure of before?.day === day ? MEASURES : []) {
    inDay[measure] += before?.inDay[measure] ?? 0;
  }
  const earlier = before?.minute === minute ? before.enquiriesInMinute : 0;
  return { day, inDay, minute, enquiriesInMinute: earlier + used.enquiries };
}

/** The refusal, if `used` is what takes the spending over a budget. */
export function overspent(budgets: Budgets, after: Spending, used: Usage): MatchtreeError | undefined {
  const { enquiriesPerMinute = Infinity, perDay } = budgets;
  if (used.enquiries > 0 && after.enquiriesInMinute > enquiriesPerMinute) {
    return new MatchtreeError(
      'limit',
      `The site's budget is ${enquiriesPerMinute} enquiries a minute. Try again in a minute, in batches no larger than that.`,
      { per: 'minute' },
    );
  }
  const measure = MEASURES.find((own) => used[own] > 0 && after.inDay[own] > (perDay[own] ?? Infinity));
  return (
    measure &&
    new MatchtreeError(
      'limit',
      `The site's budget is ${perDay[measure] ?? 0} ${measure} a day. It starts again at midnight UTC, or ask the site for a larger one.`,
      { per: 'day' },
    )
  );
}
