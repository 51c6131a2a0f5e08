import { useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { formatBytes, formatCount } from '../../../../core/format/numbers.js';
import type { LedgerLine } from '../../../api/schemas/ledger.js';
import type { Page } from '../../../api/schemas/shapes.js';
import { LONGEST_PAGE } from '../../api/lists.js';
import { type Query, request } from '../../api/request.js';
import { hasRole, useUser } from '../../api/session.js';
import { Empty, Loaded } from '../../parts/states.js';
import { DailyChart, Shares } from './charts.js';
import {
  bytesOf,
  daysOf,
  enquiriesOf,
  formatByteTick,
  type Measure,
  seriesOf,
  sum,
  userOf,
} from './figures.js';
import { LedgerTable } from './ledger-table.js';

export function Overview({ from, to }: { readonly from: string; readonly to: string }): ReactElement {
  const seesEveryone = hasRole(useUser(), 'administrator');
  const reading = useQuery({
    queryKey: ['/v1/ledger', { from, to }, 'overview'],
    queryFn: ({ signal }) =>
      Promise.all([
        everyLine({ from, to, by: 'day,site' }, signal),
        seesEveryone ? everyLine({ from, to, by: 'user' }, signal) : [],
      ]),
  });
  return (
    <Loaded query={reading} what="the ledger">
      {([daily, byUser]) => {
        if (daily.length === 0) {
          return <Empty title="Nothing in this period">Every enquiry and job adds its costs here.</Empty>;
        }
        const sites = seriesOf(daily, ({ site }) => site ?? '');
        // The colours stand for sites on this page.
        const users = seriesOf(byUser, userOf).map((user) => ({ ...user, colour: 'var(--quiet)' }));
        const chart = { days: daysOf(from, to), series: sites };
        return (
          <>
            <Totals lines={daily} />
            <div className="ledger-charts">
              <DailyChart
                {...chart}
                title="Bytes by day"
                measure={bytesOf}
                format={formatBytes}
                formatTick={formatByteTick}
              />
              <DailyChart
                {...chart}
                title="Enquiries by day"
                measure={enquiriesOf}
                format={formatCount}
                formatTick={formatCount}
              />
              <Shares title="Bytes by site" series={sites} />
              {seesEveryone && <Shares title="Bytes by user" series={users} />}
            </div>
            <LedgerTable from={from} to={to} />
          </>
        );
      }}
    </Loaded>
  );
}

/** A total of the first page alone would be wrong without showing it. */
async function everyLine(query: Query, signal: AbortSignal): Promise<LedgerLine[]> {
  const lines: LedgerLine[] = [];
  let after: string | null = '';
  while (after !== null) {
    const page: Page<LedgerLine> = await request('GET', '/v1/ledger', {
      query: { ...query, after, limit: LONGEST_PAGE },
      signal,
    });
    lines.push(...page.items);
    after = page.next;
  }
  return lines;
}

function Totals({ lines }: { readonly lines: readonly LedgerLine[] }): ReactElement {
  const count = (measure: Measure): string => formatCount(sum(lines, measure));
  const totals = [
    ['Enquiries', count(enquiriesOf), `${count((line) => line.incomplete)} incomplete`],
    ['Bytes', formatBytes(sum(lines, bytesOf)), `in ${count((line) => line.roundTrips)} round trips`],
    [
      'Values received',
      count((line) => line.disclosed.values),
      `${count((line) => line.disclosed.valuesOfNonMatches)} of non-matches`,
    ],
    ['Values sent', count((line) => line.disclosed.enquiryValues), 'from our enquiries'],
  ];
  return (
    <dl className="ledger-totals">
      {totals.map(([name, figure, remark]) => (
        <div key={name} className="panel">
          <dt className="quiet">{name}</dt>
          <dd>
            <strong>{figure}</strong> <small>{remark}</small>
          </dd>
        </div>
      ))}
    </dl>
  );
}
