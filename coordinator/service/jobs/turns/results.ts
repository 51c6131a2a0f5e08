import { at } from '../../../../core/collections/at.js';
import type { VersionedOutcome } from '../../answers/ask.js';
import { presentMatches } from '../../answers/present-matches.js';
import type { RowResult } from '../../../api/schemas/jobs.js';
import { TOO_LITTLE_EVIDENCE } from '../../../enquiry/enquire.js';
import type { CurrentTurn, Row } from './load-turn.js';

/** A site's whole answer for one row. */
export interface Answer {
  readonly row: Row;
  readonly results: readonly RowResult[];
  /** Given if a later job may reuse it. */
  readonly reuseKey?: string | undefined;
  /** Of a reused one: when the site revealed its values. Reuse does not put off their expiry. */
  readonly readAt?: Date | null;
}

export function emptyResult(site: string, status: RowResult['status'], reason: string | null): RowResult {
  return {
    ...{ site, dataset: null, status, reason, tooLittleEvidence: false },
    ...{ model: null, reused: false, total: 0, matches: [] },
  };
}

/** What one dataset gave for the row at this position of the chunk. */
export function resultOf(
  turn: CurrentTurn,
  outcome: VersionedOutcome,
  row: Row,
  position: number,
): RowResult {
  if (outcome.kind === 'not-asked') {
    return emptyResult(turn.site, 'complete', outcome.reason);
  }
  const asked = { dataset: outcome.dataset?.name ?? null, model: outcome.model?.reference ?? null };
  if (outcome.kind === 'failed') {
    return { ...emptyResult(turn.site, 'incomplete', outcome.failure.message), ...asked };
  }
  const { tooLittleEvidence } = at(outcome.findings, position);
  const matches = presentMatches(outcome, position, {
    owner: turn.investigator.id,
    description: row.description,
  });
  return {
    ...emptyResult(turn.site, 'complete', tooLittleEvidence ? TOO_LITTLE_EVIDENCE : null),
    ...asked,
    tooLittleEvidence,
    total: matches.length,
    matches: matches.slice(0, turn.numMatches),
  };
}

export function isComplete({ results }: Pick<Answer, 'results'>): boolean {
  return results.every(({ status }) => status === 'complete');
}

export function isMatched({ results }: Answer): boolean {
  return results.some(({ total }) => total > 0);
}

export function isSearched({ results }: Answer): boolean {
  return results.some(({ dataset, tooLittleEvidence }) => dataset !== null && !tooLittleEvidence);
}
