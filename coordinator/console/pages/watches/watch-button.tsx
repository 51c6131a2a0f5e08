import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import type { Watch } from '../../../api/schemas/watches.js';
import { request } from '../../api/request.js';
import { Failure } from '../../parts/states.js';

/** Makes a standing watch of a saved enquiry, and goes to its page. */
export function WatchButton({ enquiry }: { readonly enquiry: string }): ReactElement {
  const [, navigate] = useLocation();
  const making = useMutation({
    mutationFn: () => request<Watch>('POST', '/v1/watches', { body: { enquiry } }),
  });
  return (
    <>
      <button
        type="button"
        title="Be told when a record newly matches, changes or stops matching"
        disabled={making.isPending}
        onClick={() => making.mutate(undefined, { onSuccess: ({ id }) => navigate(`/watches/${id}`) })}
      >
        Watch
      </button>
      <Failure error={making.error} />
    </>
  );
}
