import type { ReactElement } from 'react';
import type { WatchedSite } from '../../../api/schemas/watches.js';
import { WarningIcon } from '../../parts/match/incomplete.js';
import { formatProbability, Time } from '../../parts/words.js';

export function WatchedSites({ sites }: { readonly sites: readonly WatchedSite[] }): ReactElement {
  return (
    <section className="stack" aria-label="Present matches">
      <h2 className="watch-heading">Present matches</h2>
      <ul className="panel-list">
        {sites.map((site) => (
          <SiteMatches key={site.site} {...site} />
        ))}
      </ul>
    </section>
  );
}

function SiteMatches({ site, status, reason, checkedAt, matches }: WatchedSite): ReactElement {
  const isCurrent = status === 'complete';
  return (
    <li className="stack watched-site">
      <div className="row apart">
        <h3>{site}</h3>
        {checkedAt !== null && (
          <small>
            As of <Time at={checkedAt} />
          </small>
        )}
      </div>
      {!isCurrent && (
        <div className="incomplete">
          <WarningIcon />
          <div>
            <strong>Not current: it may hold other matches.</strong>
            <p>{reason}</p>
          </div>
        </div>
      )}
      {matches.map(({ dataset, id, decision, probability }, index) => (
        <p key={index} className="watched-match">
          {decision === 'match' ? (
            <span className="badge good">Match</span>
          ) : (
            <span className="badge doubt">Possible</span>
          )}
          <span>
            {id === null ? 'A withheld record' : <code>{id}</code>} <small>in {dataset}</small>
          </span>
          {formatProbability(probability)}
        </p>
      ))}
      {isCurrent && matches.length === 0 && <p className="quiet">{reason ?? 'No match.'}</p>}
    </li>
  );
}
