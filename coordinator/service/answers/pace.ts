import { type Connection, onlyRow, type Pool } from '../../../core/runtime/postgres.js';
import type { Budgets } from '../../../proto/generated/matchtree/v1/agent.js';

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;

/** The rest of each budget is left for people who are waiting for an answer. */
const JOBS_SHARE = 0.8;

/** Allows for a site whose clock is a little behind ours. */
const CLOCK_MARGIN_MS = 1000;

export interface Usage {
  readonly enquiries: number;
  readonly reveals: number;
}

export type Allowance =
  | { readonly kind: 'rows'; readonly rows: number }
  | { readonly kind: 'next-minute' | 'spent'; readonly reason: string };

/** How many rows jobs may put to a site now. Each row is an enquiry at each of the `datasets`. */
export async function allowanceAt(
  pool: Pool,
  site: string,
  budgets: Budgets | undefined,
  datasets: number,
): Promise<Allowance> {
  const { enquiriesPerMinute = Infinity, perDay } = budgets ?? {};
  if (enquiriesPerMinute < datasets) {
    return {
      kind: 'spent',
      reason: `The site allows ${enquiriesPerMinute} enquiries a minute. Ask it for more.`,
    };
  }
  const used = await onlyRow<Usage & { inMinute: number }>(
    pool,
    `SELECT coalesce(max(enquiries_in_minute) FILTER (WHERE minute >= $2), 0) AS "inMinute",
       coalesce(max(enquiries_in_day) FILTER (WHERE day >= $3), 0)::float8 AS enquiries,
       coalesce(max(reveals_in_day) FILTER (WHERE day >= $3), 0)::float8 AS reveals
     FROM coordinator.job_usage WHERE site = $1`,
    [site, ...periodsNow()],
  );
  const rowsLeft = (spent: number, budget = Infinity): number =>
    Math.floor((Math.max(datasets, Math.floor(budget * JOBS_SHARE)) - spent) / datasets);

  // Most rows reveal one record at most. Some reveal more, so that share can be passed by a little.
  const inDay = {
    enquiries: rowsLeft(used.enquiries, perDay?.enquiries),
    reveals: rowsLeft(used.reveals, perDay?.reveals),
  };
  const measure = (['enquiries', 'reveals'] as const).find((one) => inDay[one] <= 0);
  if (measure !== undefined) {
    return {
      kind: 'spent',
      reason:
        `Jobs have used their share of the site's budget of ${perDay?.[measure] ?? 0} ${measure} a day. ` +
        'Retry after midnight UTC, or ask the site for a larger one.',
    };
  }
  const inMinute = rowsLeft(used.inMinute, enquiriesPerMinute);
  return inMinute <= 0
    ? {
        kind: 'next-minute',
        reason: `Waiting for the next minute: the site's budget is ${enquiriesPerMinute} enquiries a minute.`,
      }
    : { kind: 'rows', rows: Math.min(inMinute, inDay.enquiries, inDay.reveals) };
}

/** Jobs that wait for the same minute go on in the order in which they stopped. */
export function untilNextMinuteMs(): number {
  const passed = Date.now() % MINUTE_MS;
  return MINUTE_MS - passed + CLOCK_MARGIN_MS + (passed / MINUTE_MS) * 1000;
}

export async function recordUsage(connection: Connection, site: string, used: Usage): Promise<void> {
  await connection.query(
    `INSERT INTO coordinator.job_usage AS old (site, minute, day, enquiries_in_minute, enquiries_in_day, reveals_in_day)
     VALUES ($1, $2, $3, $4::integer, $4, $5)
     ON CONFLICT (site) DO UPDATE SET minute = greatest(old.minute, $2), day = greatest(old.day, $3),
       enquiries_in_minute = $4 + CASE WHEN old.minute >= $2 THEN old.enquiries_in_minute ELSE 0 END,
       enquiries_in_day = $4 + CASE WHEN old.day >= $3 THEN old.enquiries_in_day ELSE 0 END,
       reveals_in_day = $5 + CASE WHEN old.day >= $3 THEN old.reveals_in_day ELSE 0 END`,
    [site, ...periodsNow(), used.enquiries, used.reveals],
  );
}

function periodsNow(): [minute: number, day: number] {
  const now = Date.now();
  return [Math.floor(now / MINUTE_MS), Math.floor(now / DAY_MS)];
}
