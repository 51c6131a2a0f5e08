import { keepPreviousData, useMutation, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Enquiry } from '../../../api/schemas/enquiries.js';
import type { Match } from '../../../api/schemas/matches.js';
import type { Standing } from '../../../api/schemas/merges.js';
import { merge } from '../../api/entities.js';
import { request } from '../../api/request.js';
import { Failure } from '../../parts/states.js';

/** A reviewer or an automatic rule may decide while the answer is in view. */
const UNDECIDED_EVERY_MS = 5000;
/** As many as one merge takes. */
const MOST_MERGED = 100;

/** Fetched anew as each site's answer arrives. */
export function useStandings({ id, sites }: Enquiry): UseQueryResult<Standing[]> {
  const path = `/v1/enquiries/${id}/standings`;
  return useQuery({
    queryKey: [path, sites.length],
    queryFn: async ({ signal }) => (await request<{ items: Standing[] }>('GET', path, { signal })).items,
    enabled: sites.some(({ matches }) => matches.length > 0),
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => (state.data?.some(mayChange) === true ? UNDECIDED_EVERY_MS : false),
  });
}

function mayChange({ state, rule }: Standing): boolean {
  return state === 'needs-review' || (state === 'mergeable' && rule !== null);
}

interface RecordStandingProps {
  readonly enquiry: Enquiry;
  readonly match: Match;
  readonly standing: Standing;
  readonly isOwn: boolean;
}

/** What has been decided of a record, and what can be done with it next. */
export function RecordStanding({ enquiry, match, standing, isOwn }: RecordStandingProps): ReactElement {
  const { record, state, entity, rule } = standing;
  const merging = useMutation({ mutationFn: () => merge({ enquiry: enquiry.id, records: [record] }) });
  return (
    <>
      <span className="row standing">
        {state === 'merged' && <span className="badge good">Merged</span>}
        {state === 'rejected' && <span className="badge bad">Rejected</span>}
        {state === 'needs-review' && <span className="badge">Awaits review</span>}
        {state === 'mergeable' && match.decision === 'possible' && (
          <span className="badge good">Confirmed</span>
        )}
        {state === 'mergeable' && rule !== null && <small>Meets the rule “{rule}”</small>}
        {match.review !== null && <Link href={`/reviews?pair=${match.review}`}>Review</Link>}
        {entity !== null && (
          <Link href={`/entities/${entity}`}>
            {state === 'merged' ? 'Open the entity' : 'In another entity'}
          </Link>
        )}
        {state === 'mergeable' && isOwn && (
          <button
            type="button"
            aria-label={`Merge ${match.label ?? record.id}`}
            disabled={merging.isPending}
            onClick={() => merging.mutate()}
          >
            Merge
          </button>
        )}
      </span>
      {state !== 'merged' && <Failure error={merging.error} />}
    </>
  );
}

/** Offered when several records can be merged. They are merged all together, or not at all. */
export function MergeAll({
  enquiry,
  standings,
}: {
  readonly enquiry: Enquiry;
  readonly standings: readonly Standing[];
}): ReactElement | null {
  const records = standings.filter(({ state }) => state === 'mergeable').map(({ record }) => record);
  const merging = useMutation({ mutationFn: () => merge({ enquiry: enquiry.id, records }) });
  if (records.length < 2 || records.length > MOST_MERGED) {
    return null;
  }
  return (
    <>
      <button type="button" disabled={merging.isPending} onClick={() => merging.mutate()}>
        Merge all {records.length}
      </button>
      <Failure error={merging.error} />
    </>
  );
}
