import { type ReactElement, type ReactNode, useState } from 'react';
import { plural } from '../../../../core/format/numbers.js';
import type { Enquiry, SiteResult } from '../../../api/schemas/enquiries.js';
import type { Match } from '../../../api/schemas/matches.js';
import type { Standing } from '../../../api/schemas/merges.js';
import type { EntityType } from '../../../api/schemas/sites.js';
import { Incomplete } from '../../parts/match/incomplete.js';
import { spoken, Time } from '../../parts/words.js';
import { Cost, CostHeadline } from './cost.js';
import { MatchList } from './match-list.js';
import { RecordStanding } from './standings.js';
import { Walk } from './walk.js';
import { WhyNotForm } from './why-not-form.js';

interface SiteAnswerProps {
  readonly enquiry: Enquiry;
  readonly result: SiteResult;
  readonly type: EntityType | undefined;
  readonly standings: readonly Standing[];
  /** Only the enquiry's own investigator may ask more about it. */
  readonly isOwn: boolean;
  readonly showsTree: boolean;
  readonly onShowTree: (shows: boolean) => void;
}

/** What one of a site's datasets answered. */
export function SiteAnswer({
  enquiry,
  result,
  type,
  standings,
  isOwn,
  showsTree,
  onShowTree,
}: SiteAnswerProps): ReactElement {
  const { site, dataset, status, rows, matches, steps, roundTrips, model } = result;
  const [showsWhyNot, setShowsWhyNot] = useState(false);
  const about = [dataset, rows === null ? null : plural(rows, 'row')].filter((part) => part !== null);

  function standingOf(match: Match): ReactNode {
    const standing = standings.find(
      ({ record }) => record.site === site && record.dataset === dataset && record.id === match.id,
    );
    return standing && <RecordStanding {...{ enquiry, match, standing, isOwn }} />;
  }

  return (
    <section className={`site-answer ${status === 'incomplete' ? 'is-incomplete' : ''}`} aria-label={site}>
      <header>
        <h3>{site}</h3>
        <span className="quiet">{about.join(', ')}</span>
        <Provenance result={result} />
      </header>
      <div className="site-findings">
        <Outcome result={result} />
        <MatchList values={enquiry.values} matches={matches} standingOf={standingOf} />
        {result.notCompared.length > 0 && (
          <small>
            Not compared, as the site lacks or denies it: {result.notCompared.map(spoken).join(', ')}
          </small>
        )}
      </div>
      {roundTrips > 0 && dataset !== null && (
        <footer>
          <button
            type="button"
            className="fold"
            aria-expanded={showsTree}
            onClick={() => onShowTree(!showsTree)}
          >
            Tree and cost
          </button>
          <CostHeadline result={result} />
          {isOwn && model !== null && (
            <button
              type="button"
              className="fold"
              aria-expanded={showsWhyNot}
              onClick={() => setShowsWhyNot(!showsWhyNot)}
            >
              Why not this record?
            </button>
          )}
        </footer>
      )}
      {showsTree && roundTrips > 0 && dataset !== null && (
        <div className="site-drawer site-tree">
          {steps.length > 0 && <Walk result={result} />}
          <Cost result={result} />
        </div>
      )}
      {showsWhyNot && <WhyNotForm {...{ enquiry, result, type }} />}
    </section>
  );
}

export function AwaitedSite({
  site,
  isBroken,
}: {
  readonly site: string;
  readonly isBroken: boolean;
}): ReactElement {
  return (
    <section className={`site-answer ${isBroken ? 'is-incomplete' : 'is-awaited'}`} aria-label={site}>
      <header>
        <h3>{site}</h3>
      </header>
      <div className="site-findings">
        {isBroken ? (
          <Incomplete site={site} reason="Its answer did not reach this page." />
        ) : (
          <p className="awaited">Waiting for its answer…</p>
        )}
      </div>
    </section>
  );
}

/** Four ways of listing no record, of which only one means that there is none. */
function Outcome({ result }: { readonly result: SiteResult }): ReactNode {
  const { site, status, dataset, tooLittleEvidence, reason, matches } = result;
  if (status === 'incomplete') {
    return <Incomplete site={site} reason={reason} />;
  }
  if (tooLittleEvidence || dataset === null) {
    return (
      <p className={tooLittleEvidence ? 'notice doubt' : 'notice'}>
        <span>
          <strong>{tooLittleEvidence ? 'Too little evidence to search.' : 'Not asked.'}</strong> {reason}
        </span>
      </p>
    );
  }
  return (
    matches.length === 0 && (
      <p>
        <span className="badge">No match</span>{' '}
        <span className="quiet">
          The site answered in full, and no record that we may see comes close enough.
        </span>
      </p>
    )
  );
}

function Provenance({ result: { model, reference, asOf } }: { readonly result: SiteResult }): ReactElement {
  return (
    <small className="dotted">
      {asOf !== null && (
        <span>
          rows as of <Time at={asOf} />
        </span>
      )}
      {model !== null && (
        <span>
          model {model.name} v{model.version}
        </span>
      )}
      {reference !== null && reference !== '' && (
        <span title="What the site's audit log calls this enquiry">
          reference <code>{reference}</code>
        </span>
      )}
    </small>
  );
}
