import { type ReactElement, useState } from 'react';
import { formatBytes, formatCount } from '../../../../core/format/numbers.js';
import type { LedgerLine } from '../../../api/schemas/ledger.js';
import { usePages } from '../../api/queries.js';
import { withQuery } from '../../api/request.js';
import { Segments } from '../../parts/field.js';
import { Empty, Paged } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { userOf } from './figures.js';

const GROUPINGS = [
  ['site', 'By site'],
  ['user', 'By user'],
  ['day', 'By day'],
  ['day,site,user', 'All three'],
] as const;

type Column = readonly [heading: string, text: (line: LedgerLine) => string | null];

const KEYS: readonly Column[] = [
  ['Day', ({ day }) => day],
  ['Site', ({ site }) => site],
  ['User', userOf],
];
const FIGURES: readonly Column[] = [
  ['Enquiries', ({ enquiries }) => formatCount(enquiries)],
  ['Incomplete', ({ incomplete }) => formatCount(incomplete)],
  ['Sent', ({ bytes }) => formatBytes(bytes.sent)],
  ['Received', ({ bytes }) => formatBytes(bytes.received)],
  ['Round trips', ({ roundTrips }) => formatCount(roundTrips)],
  ['Scans', ({ scans }) => formatCount(scans)],
  ['Yes/no answers', ({ disclosed }) => formatCount(disclosed.answers)],
  ['Values received', ({ disclosed }) => formatCount(disclosed.values)],
  ['Values sent', ({ disclosed }) => formatCount(disclosed.enquiryValues)],
];

export function LedgerTable({ from, to }: { readonly from: string; readonly to: string }): ReactElement {
  const [by, setBy] = useState<(typeof GROUPINGS)[number][0]>('site');
  const query = { from, to, by };
  const pages = usePages<LedgerLine>('/v1/ledger', { query });
  const keys = KEYS.filter(([heading]) => by.includes(heading.toLowerCase()));
  return (
    <>
      <div className="row apart">
        <Segments label="Grouping" value={by} options={GROUPINGS} onChange={setBy} />
        <a className="button" href={withQuery('/v1/ledger.csv', query)} download>
          Export CSV
        </a>
      </div>
      <div className="stack ledger-lines">
        <Paged pages={pages} what="lines" empty={<Empty title="Nothing in this period" />}>
          {(lines) => (
            <Table label="The ledger's lines">
              <thead>
                <tr>
                  {keys.map(([heading]) => (
                    <th key={heading}>{heading}</th>
                  ))}
                  {FIGURES.map(([heading]) => (
                    <th key={heading} className="number">
                      {heading}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {lines.map((line, index) => (
                  <tr key={index}>
                    {keys.map(([heading, text]) => (
                      <th key={heading} scope="row">
                        {text(line)}
                      </th>
                    ))}
                    {FIGURES.map(([heading, text]) => (
                      <td key={heading} className="number">
                        {text(line)}
                      </td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </Table>
          )}
        </Paged>
        <small>
          An enquiry counts once for each dataset that it asks. Bytes include TLS. Days are in UTC.
        </small>
      </div>
    </>
  );
}
