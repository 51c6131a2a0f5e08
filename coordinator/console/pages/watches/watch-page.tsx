import '../../parts/panel-list.css';
import './watches.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import { formatBytes, plural } from '../../../../core/format/numbers.js';
import type { Watch, WatchRun } from '../../../api/schemas/watches.js';
import { totalOf } from '../../api/bytes.js';
import { refresh, useGet } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { useUser } from '../../api/session.js';
import { Confirm } from '../../parts/confirm.js';
import { Page } from '../../parts/page.js';
import { Failure, Loaded } from '../../parts/states.js';
import { Hits } from './hits.js';
import { READ_EVERY_MS } from './schedule.js';
import { WatchTerms } from './watch-terms.js';
import { WatchedSites } from './watched-sites.js';

export function WatchPage({ id }: { readonly id: string }): ReactElement {
  const path = `/v1/watches/${encodeURIComponent(id)}`;
  const user = useUser();
  const [, navigate] = useLocation();
  const reading = useGet<Watch>(path, { every: (last) => last?.mode === 'standing' && READ_EVERY_MS });
  const running = useMutation({
    mutationFn: () => request<WatchRun>('POST', `${path}/run`),
    onSettled: () => Promise.all([refresh(path), refresh('/v1/hits')]),
  });
  const watch = reading.data;
  const isMine = watch?.investigator.id === user.id;

  async function remove(): Promise<void> {
    await request('DELETE', path);
    navigate('/watches', { replace: true });
    void refresh('/v1/hits/counts');
  }

  const actions = watch && (
    <>
      <small role="status" className="watch-run">
        {running.data && describeRun(running.data)}
      </small>
      {isMine && (
        <button
          type="button"
          className="primary"
          disabled={running.isPending || watch.mode === 'off'}
          onClick={() => running.mutate()}
        >
          {running.isPending ? 'Running…' : 'Run now'}
        </button>
      )}
      <Confirm verb="Delete" subject="this watch" act={remove}>
        Its hits go with it. The enquiry stays in the history.
      </Confirm>
    </>
  );
  const summary = (
    <>
      <Link href="/watches">Watches</Link>
      {watch && (
        <>
          {' '}
          · <Link href={`/enquiries/${watch.enquiry}`}>The first answer</Link>
          {!isMine && ` · ${watch.investigator.name}`}
        </>
      )}
    </>
  );
  return (
    <Page title={watch?.name ?? 'Watch'} tabTitle="Watch" summary={summary} actions={actions}>
      <Failure error={running.error} />
      <Loaded query={reading} what="the watch">
        {(loaded) => (
          <>
            <WatchTerms path={path} watch={loaded} isMine={isMine} />
            <div className="watch-columns">
              <WatchedSites sites={loaded.sites} />
              <Hits watch={loaded} isMine={isMine} />
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function describeRun({ watch, hits, bytes }: WatchRun): string {
  const behind = watch.sites.filter(({ status }) => status !== 'complete').length;
  const cost = formatBytes(totalOf(bytes));
  if (behind > 0) {
    return `${plural(hits.length, 'hit')}, but ${plural(behind, 'site')} gave no whole answer (${cost}).`;
  }
  return `${hits.length === 0 ? 'Nothing has changed' : plural(hits.length, 'hit')} (${cost}).`;
}
