import type { Merge, MergeOutcome, MergeRequest } from '../../api/schemas/merges.js';
import { queries } from './queries.js';
import { request } from './request.js';

const SHOWS_ENTITIES = /^\/v1\/(entities|relations)|\/standings$/;

/** A change to one entity may show in any other, so all that is in view is fetched again, even after a refusal. */
export async function changeEntities<Result>(method: string, path: string, body?: object): Promise<Result> {
  try {
    return await request<Result>(method, path, { body });
  } finally {
    await queries.invalidateQueries({
      predicate: ({ queryKey }) => SHOWS_ENTITIES.test(String(queryKey[0])),
    });
  }
}

export function merge(what: MergeRequest): Promise<MergeOutcome> {
  return changeEntities('POST', '/v1/entities/merges', what);
}

export function undoMerge({ id }: Merge, note: string): Promise<MergeOutcome> {
  return changeEntities('POST', `/v1/entities/merges/${id}/undo`, { note });
}
