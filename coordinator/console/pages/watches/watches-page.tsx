import './watches.css';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import { plural } from '../../../../core/format/numbers.js';
import type { Watch } from '../../../api/schemas/watches.js';
import { usePages } from '../../api/queries.js';
import { WarningIcon } from '../../parts/match/incomplete.js';
import { Page } from '../../parts/page.js';
import { Empty, Paged } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { useWhose } from '../../parts/whose.js';
import { Time } from '../../parts/words.js';
import { describeMode, READ_EVERY_MS } from './schedule.js';

export function WatchesPage(): ReactElement {
  const { everyone, whoseSwitch } = useWhose('watches');
  const pages = usePages<Watch>('/v1/watches', {
    query: { everyone: everyone || undefined },
    every: (watches = []) => watches.some(({ mode }) => mode === 'standing') && READ_EVERY_MS,
  });
  const empty = (
    <Empty title="No watches yet">
      <Link href="/">Make an enquiry</Link>, or open one in the <Link href="/history">history</Link>, and
      press Watch.
    </Empty>
  );
  return (
    <Page
      title="Watches"
      summary="Enquiries that tell you when a record newly matches, changes or stops matching."
      actions={whoseSwitch}
    >
      <Paged pages={pages} what="watches" empty={empty}>
        {(watches) => (
          <Table label="Watches">
            <thead className="watch-head">
              <tr>
                <th>Watch</th>
                <th>State</th>
                <th>Mode</th>
                {everyone && <th>Investigator</th>}
                <th className="number">As of</th>
              </tr>
            </thead>
            <tbody>
              {watches.map((watch) => (
                <WatchRow key={watch.id} watch={watch} everyone={everyone} />
              ))}
            </tbody>
          </Table>
        )}
      </Paged>
    </Page>
  );
}

function WatchRow({ watch, everyone }: { readonly watch: Watch; readonly everyone: boolean }): ReactElement {
  const { id, name, purpose, unseen, investigator, sites } = watch;
  // The whole is only as current as its stalest site.
  const [asOf = ''] = sites.map(({ checkedAt }) => checkedAt ?? '').sort();
  return (
    <tr className="watch-row">
      <th scope="row">
        <Link href={`/watches/${id}`}>{name}</Link>{' '}
        {unseen > 0 && <span className="badge watch-unseen">{plural(unseen, 'unseen hit')}</span>}
        <small>{purpose}</small>
      </th>
      <td className="watch-state">
        <WatchState sites={sites} />
      </td>
      <td>{describeMode(watch)}</td>
      {everyone && <td>{investigator.name}</td>}
      <td className="number quiet">{asOf !== '' && <Time at={asOf} />}</td>
    </tr>
  );
}

function WatchState({ sites }: Pick<Watch, 'sites'>): ReactElement {
  const behind = sites.filter(({ status }) => status !== 'complete').map(({ site }) => site);
  const unsearched = sites.filter(
    (site) => site.status === 'complete' && site.reason !== null && site.matches.length === 0,
  ).length;
  const found = sites.flatMap(({ matches }) => matches);
  const matches = found.filter(({ decision }) => decision === 'match').length;
  return (
    <div className="row">
      {behind.length > 0 && (
        <span className="badge bad">
          <WarningIcon /> Not current: {behind.join(', ')}
        </span>
      )}
      {matches > 0 && <span className="badge good">{plural(matches, 'match', 'matches')}</span>}
      {found.length > matches && <span className="badge doubt">{found.length - matches} possible</span>}
      {unsearched > 0 && <span className="badge doubt">{plural(unsearched, 'site')} not searched</span>}
      {found.length + behind.length + unsearched === 0 && <span className="badge">No match</span>}
    </div>
  );
}
