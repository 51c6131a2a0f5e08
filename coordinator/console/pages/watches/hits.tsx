import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { Values } from '../../../api/schemas/shapes.js';
import type { Hit, Watch } from '../../../api/schemas/watches.js';
import { refresh, usePages } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { MatchDetail } from '../../parts/match/match-detail.js';
import { MatchHeading } from '../../parts/match/match-heading.js';
import { Empty, Failure, Paged } from '../../parts/states.js';
import { spoken, Time } from '../../parts/words.js';
import { READ_EVERY_MS } from './schedule.js';

/** The most that the API takes in one request. */
const MARKED_AT_ONCE = 200;
const KINDS: Readonly<Record<Hit['kind'], string>> = {
  new: 'Newly matches',
  changed: 'Changed',
  stopped: 'Stopped matching',
};
const DECISIONS = { match: 'a match', possible: 'a possible match' };

export function Hits({ watch, isMine }: { readonly watch: Watch; readonly isMine: boolean }): ReactElement {
  const pages = usePages<Hit>('/v1/hits', {
    query: { watch: watch.id },
    every: () => watch.mode === 'standing' && READ_EVERY_MS,
  });
  // Only those on the page: one that has not been shown has not been seen.
  const unseen = (pages.data ?? []).filter(({ seen }) => !seen).map(({ id }) => id);
  const marking = useMutation({
    mutationFn: () => request('POST', '/v1/hits/seen', { body: { hits: unseen.slice(0, MARKED_AT_ONCE) } }),
    onSuccess: () => Promise.all([refresh('/v1/hits'), refresh('/v1/watches')]),
  });
  const empty = (
    <Empty title="No hits">
      A record that newly matches, changes or stops matching is listed here, once.
    </Empty>
  );
  return (
    <section className="stack" aria-label="Hits">
      <div className="row apart watch-heading">
        <h2>Hits</h2>
        {isMine && unseen.length > 0 && (
          <button type="button" disabled={marking.isPending} onClick={() => marking.mutate()}>
            Mark as seen
          </button>
        )}
      </div>
      <Failure error={marking.error} />
      <Paged pages={pages} what="hits" empty={empty}>
        {(hits) => (
          <ul className="panel-list">
            {hits.map((hit) => (
              <HitLine key={hit.id} hit={hit} values={watch.values} />
            ))}
          </ul>
        )}
      </Paged>
    </section>
  );
}

function HitLine({ hit, values }: { readonly hit: Hit; readonly values: Values }): ReactElement {
  const { kind, site, dataset, record, changed, was, match, seen, createdAt } = hit;
  const [isOpen, setIsOpen] = useState(false);
  const before = was && `It was ${DECISIONS[was]} before.`;
  return (
    <li className="stack hit" data-seen={seen}>
      <div className="row apart">
        <p>
          <strong>{KINDS[kind]}</strong>
          {changed.length > 0 && `: ${changed.map(spoken).join(', ')}`}{' '}
          {!seen && <span className="badge watch-unseen">Unseen</span>}
        </p>
        <small>
          {site} · {dataset} · <Time at={createdAt} />
        </small>
      </div>
      {match === null ? (
        <p>
          {record === null ? (
            'A withheld or erased record'
          ) : (
            <>
              Record <code>{record}</code>
            </>
          )}
          . <span className="quiet">{kind === 'stopped' ? before : 'Its values are no longer kept.'}</span>
        </p>
      ) : (
        <details onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
          <summary>
            <MatchHeading match={match} />
          </summary>
          {isOpen && <MatchDetail values={values} match={match} />}
        </details>
      )}
      {match !== null && was !== null && was !== match.decision && <small>{before}</small>}
    </li>
  );
}
