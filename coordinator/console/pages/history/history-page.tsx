import './history.css';
import { type ReactElement, useEffect, useState } from 'react';
import { Link } from 'wouter';
import { formatBytes, plural } from '../../../../core/format/numbers.js';
import type { EnquirySummary } from '../../../api/schemas/enquiries.js';
import { totalOf } from '../../api/bytes.js';
import { usePages } from '../../api/queries.js';
import { WarningIcon } from '../../parts/match/incomplete.js';
import { Page } from '../../parts/page.js';
import { Empty, Paged } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { useWhose } from '../../parts/whose.js';
import { spoken, Time } from '../../parts/words.js';

const TYPING_PAUSE_MS = 250;
export function HistoryPage(): ReactElement {
  const { everyone, whoseSwitch } = useWhose('enquiries');
  const [typed, setTyped] = useState('');
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const pages = usePages<EnquirySummary>('/v1/enquiries', {
    query: { search, everyone },
    every: (last) => (last?.some(({ pending }) => pending.length > 0) === true ? 2000 : false),
  });

  const actions = (
    <>
      {whoseSwitch}
      <input
        type="search"
        aria-label="Search"
        placeholder="Value or purpose"
        className="history-search"
        autoComplete="off"
        maxLength={200}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
    </>
  );
  const empty =
    search === '' ? (
      <Empty title="No enquiries yet">
        Each one is kept here with its answer. <Link href="/">Make an enquiry</Link>.
      </Empty>
    ) : (
      <Empty title="No enquiry has these words">The search looks at the values and the purpose.</Empty>
    );
  return (
    <Page title="History" summary="Each enquiry, with the answer that it had at the time." actions={actions}>
      <Paged pages={pages} what="the history" empty={empty}>
        {(enquiries) => (
          <Table label="Enquiries">
            <thead className="history-head">
              <tr>
                <th>Enquiry</th>
                <th>Answer</th>
                <th>Purpose</th>
                {everyone && <th>Investigator</th>}
                <th className="number">Sites</th>
                <th className="number">Bytes</th>
                <th className="number">When</th>
              </tr>
            </thead>
            <tbody>
              {enquiries.map((enquiry) => (
                <HistoryRow key={enquiry.id} enquiry={enquiry} everyone={everyone} />
              ))}
            </tbody>
          </Table>
        )}
      </Paged>
    </Page>
  );
}

function HistoryRow({
  enquiry,
  everyone,
}: {
  readonly enquiry: EnquirySummary;
  readonly everyone: boolean;
}): ReactElement {
  const { id, label, entity, purpose, investigator, asked, bytes, createdAt } = enquiry;
  return (
    <tr className="history-row">
      <th scope="row">
        <Link href={`/enquiries/${id}`}>{label || spoken(entity)}</Link>
      </th>
      <td className="history-answer">
        <Answer {...enquiry} />
      </td>
      <td className="history-purpose">{purpose}</td>
      {everyone && <td>{investigator.name}</td>}
      <td className="number history-figure">{asked.length}</td>
      <td className="number history-figure">{formatBytes(totalOf(bytes))}</td>
      <td className="number quiet">
        <Time at={createdAt} />
      </td>
    </tr>
  );
}

function Answer({
  matches,
  possibles,
  incomplete,
  pending,
  unsearched,
  complete,
}: EnquirySummary): ReactElement {
  const foundNothing = matches + possibles === 0;
  return (
    <div className="row">
      {incomplete.length > 0 && (
        <span className="badge bad">
          <WarningIcon /> Incomplete: {incomplete.join(', ')}
        </span>
      )}
      {matches > 0 && <span className="badge good">{plural(matches, 'match', 'matches')}</span>}
      {possibles > 0 && <span className="badge doubt">{possibles} possible</span>}
      {pending.length > 0 && <span className="badge">Waiting for {plural(pending.length, 'site')}</span>}
      {unsearched.length > 0 && (
        <span className="badge doubt" title={unsearched.join(', ')}>
          {plural(unsearched.length, 'site')} not searched
        </span>
      )}
      {foundNothing && complete && unsearched.length === 0 && <span className="badge">No match</span>}
    </div>
  );
}
