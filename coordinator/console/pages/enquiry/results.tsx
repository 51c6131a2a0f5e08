import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { Enquiry } from '../../../api/schemas/enquiries.js';
import type { EntityType } from '../../../api/schemas/sites.js';
import { useUser } from '../../api/session.js';
import { WarningIcon } from '../../parts/match/incomplete.js';
import { useShortcuts } from '../../parts/shortcuts.js';
import { Failure } from '../../parts/states.js';
import { spoken, Time } from '../../parts/words.js';
import { WatchButton } from '../watches/watch-button.js';
import { AwaitedSite, SiteAnswer } from './site-answer.js';
import { MergeAll, useStandings } from './standings.js';
import { summaryOf } from './summary.js';

interface ResultsProps {
  readonly enquiry: Enquiry;
  readonly type: EntityType | undefined;
  /** The pending sites will not be heard from. */
  readonly isBroken: boolean;
}

export function Results({ enquiry, type, isBroken }: ResultsProps): ReactElement {
  const { label, investigator, purpose, createdAt, leftOut, asked, sites, pending } = enquiry;
  const isOwn = useUser().id === investigator.id;
  const { warning, findings } = summaryOf(enquiry, isBroken);
  const { data: standings = [], error, refetch } = useStandings(enquiry);
  const hasExpired = sites.some(({ matches }) => matches.some(({ expired }) => expired === true));

  const [openTrees, setOpenTrees] = useState<readonly number[]>([]);
  useShortcuts({ t: () => setOpenTrees(openTrees.length > 0 ? [] : [...sites.keys()]) });

  // On a narrow screen the results are below the form, out of sight.
  const heading = useRef<HTMLElement>(null);
  useEffect(() => {
    const top = heading.current?.getBoundingClientRect().top ?? 0;
    if (top < 0 || top > innerHeight / 2) {
      heading.current?.scrollIntoView();
    }
  }, []);

  return (
    <>
      <header className="results-heading" ref={heading}>
        <h2>
          {warning !== null && (
            <strong>
              <WarningIcon /> {warning}
            </strong>
          )}{' '}
          {findings}
        </h2>
        <p className="quiet dotted">
          <bdi>{label}</bdi>
          {purpose !== '' && <bdi>{purpose}</bdi>}
          {!isOwn && <span>asked by {investigator.name}</span>}
          <Time at={createdAt} />
        </p>
        {isOwn && pending.length === 0 && <MergeAll enquiry={enquiry} standings={standings} />}
        {isOwn && <WatchButton enquiry={enquiry.id} />}
      </header>
      <Failure error={error} retry={refetch} />
      {hasExpired && (
        <p className="notice doubt">
          The values that the sites revealed have expired. Enquire again to see them.
        </p>
      )}
      {leftOut.length > 0 && (
        <p className="notice doubt">
          Left out, as the value stands for “not known”: {leftOut.map(spoken).join(', ')}.
        </p>
      )}
      {asked
        .toSorted((left, right) => left.localeCompare(right))
        .flatMap((site) =>
          pending.includes(site) ? (
            <AwaitedSite key={site} site={site} isBroken={isBroken} />
          ) : (
            sites.map(
              (result, index) =>
                result.site === site && (
                  <SiteAnswer
                    key={index}
                    {...{ enquiry, result, type, standings, isOwn }}
                    showsTree={openTrees.includes(index)}
                    onShowTree={(shows) =>
                      setOpenTrees(shows ? [...openTrees, index] : openTrees.filter((open) => open !== index))
                    }
                  />
                ),
            )
          ),
        )}
    </>
  );
}
