import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Standings } from '../../../api/schemas/merges.js';
import type { Review } from '../../../api/schemas/reviews.js';
import { merge } from '../../api/entities.js';
import { useGet } from '../../api/queries.js';
import { Failure } from '../../parts/states.js';

/** For a confirmed pair. */
export function MergePair({ review }: { readonly review: Review }): ReactElement {
  const standings = useGet<Standings>(`/v1/reviews/${review.id}/standings`);
  const merging = useMutation({ mutationFn: () => merge({ review: review.id }) });
  const { state, entity = null } = standings.data?.items[0] ?? {};
  return (
    <>
      <div className="row">
        {state === 'mergeable' && (
          <button type="button" disabled={merging.isPending} onClick={() => merging.mutate()}>
            Merge into an entity
          </button>
        )}
        <span role="status">
          {state === 'merged' && <span className="badge good">Merged</span>}
          {state === 'rejected' && <span className="badge bad">Merging would join a rejected pair</span>}{' '}
          {entity !== null && (
            <Link href={`/entities/${entity}`}>
              {state === 'merged' ? 'Open the entity' : 'In another entity'}
            </Link>
          )}
        </span>
      </div>
      {state !== 'merged' && <Failure error={merging.error ?? standings.error} />}
    </>
  );
}
