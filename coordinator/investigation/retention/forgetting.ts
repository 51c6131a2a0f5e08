import type { Connection } from '../../../core/runtime/postgres.js';
import type { Step } from '../../api/schemas/enquiries.js';
import type { Match } from '../../api/schemas/matches.js';

/** What an enquiry's and a job's saved results have in common. */
export interface SavedResult {
  readonly site: string;
  readonly dataset: string | null;
  readonly matches: readonly Match[];
  readonly steps?: readonly Step[];
}

/** Expiry and erasure both rewrite saved results. If they overlapped, one could put back what the other dropped. */
export async function lockForgetting(connection: Connection): Promise<void> {
  await connection.query(`SELECT pg_advisory_xact_lock(hashtext('matchtree forgetting'))`);
}

/** The reasons go too, since "agrees exactly" beside the enquiry's value gives the record's away. */
export function expiredMatch(match: Match): Match {
  return match.withheld ? match : { ...match, label: null, record: null, reasons: [], expired: true };
}

/** It stays in its list, so that the answer does not turn into "no match". */
export function erasedMatch(match: Match): Match {
  return { ...expiredMatch(match), id: null, review: null };
}

/** A lookup's conditions go too: a blocker may have picked them from the site's own values. */
export function withMatches(result: SavedResult, matches: readonly Match[]): SavedResult {
  const { steps } = result;
  return { ...result, matches, ...(steps && { steps: steps.map((step) => ({ ...step, lookup: [] })) }) };
}
