// What a job does next at a site, after a turn that went well or badly. There is no I/O here.
import type { MatchtreeError } from '../../../../core/runtime/errors.js';
import type { RowResult } from '../../../api/schemas/jobs.js';
import { type CurrentTurn, MOST_CHUNK_ROWS } from './load-turn.js';
import { untilNextMinuteMs } from '../../answers/pace.js';
import { emptyResult } from './results.js';

/** Long enough for an agent to be restarted or upgraded. */
const PATIENCE_MINUTES = 10;
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 30_000;

/** After this many failures in a row, the cause is taken to lie with the site and not with the rows. */
const MOST_FAILURES = 20;

/** A row that fails by itself this often, while the site still describes itself, is passed over. */
const TRIES_FOR_ONE_ROW = 3;

export type Next =
  | {
      readonly kind: 'go-on';
      readonly chunkRows: number;
      readonly failures: number;
      readonly waitMs: number;
      readonly waitingFor?: string;
    }
  /** Every row that has no result gets this one. */
  | { readonly kind: 'end'; readonly result: RowResult };

export function afterAnswer({ chunkRows }: CurrentTurn): Next {
  return { kind: 'go-on', chunkRows: Math.min(MOST_CHUNK_ROWS, chunkRows * 2), failures: 0, waitMs: 0 };
}

export function inNextMinute({ chunkRows }: CurrentTurn, waitingFor: string): Next {
  return { kind: 'go-on', chunkRows, failures: 0, waitMs: untilNextMinuteMs(), waitingFor };
}

export function giveUp({ site }: CurrentTurn, reason: string): Next {
  return { kind: 'end', result: emptyResult(site, 'incomplete', reason) };
}

/** The site could not be asked at all. */
export function afterSilence(turn: CurrentTurn, { code, message }: MatchtreeError): Next {
  return code === 'denied' || code === 'refused'
    ? giveUp(turn, message)
    : later(turn, message, turn.chunkRows);
}

/**
 * A site refuses a whole chunk for one row, and does not say which. Chunks then start again from one row and
 * double, which finds it for about the price of asking each row alone, in far fewer round trips.
 */
export function afterFailure(
  turn: CurrentTurn,
  { code, message, per }: MatchtreeError,
  rows: number,
): { next: Next; isFinalForRow: boolean } {
  if (per === 'minute') {
    const waitingFor = "Waiting for the next minute: the site's budget for this one is spent.";
    return { next: inNextMinute(turn, waitingFor), isFinalForRow: false };
  }
  if (per === 'day') {
    return { next: giveUp(turn, message), isFinalForRow: false };
  }
  if (code === 'unavailable') {
    const isFinalForRow = rows === 1 && turn.failures > 0 && turn.failures % TRIES_FOR_ONE_ROW === 0;
    return { next: later(turn, message, 1), isFinalForRow };
  }
  const failures = code === 'limit' ? 0 : turn.failures + 1;
  return {
    next:
      failures < MOST_FAILURES ? { kind: 'go-on', chunkRows: 1, failures, waitMs: 0 } : giveUp(turn, message),
    isFinalForRow: rows === 1,
  };
}

function later(turn: CurrentTurn, cause: string, chunkRows: number): Next {
  if (turn.failingMs >= PATIENCE_MINUTES * 60_000) {
    return giveUp(turn, cause);
  }
  return {
    kind: 'go-on',
    chunkRows,
    failures: turn.failures + 1,
    waitMs: Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** turn.failures),
    waitingFor: `${cause} The job keeps trying for ${PATIENCE_MINUTES} minutes.`,
  };
}
