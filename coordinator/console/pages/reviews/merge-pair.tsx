import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Review } from '../../../api/schemas/reviews.js';
import { merge } from '../../api/entities.js';
import { Failure } from '../../parts/states.js';

/** For a confirmed pair. */
export function MergePair({ review }: { readonly review: Review }): ReactElement {
  const merging = useMutation({ mutationFn: () => merge({ review: review.id }) });
  const entity = merging.data?.entities[0];
  return (
    <>
      <div className="row">
        {!merging.isSuccess && (
          <button type="button" disabled={merging.isPending} onClick={() => merging.mutate()}>
            Merge into an entity
          </button>
        )}
        <span role="status">
          {merging.isSuccess && <span className="badge good">Merged</span>}{' '}
          {entity && <Link href={`/entities/${entity.id}`}>Open the entity</Link>}
        </span>
      </div>
      <Failure error={merging.error} />
    </>
  );
}
