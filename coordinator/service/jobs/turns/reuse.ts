import { createHash } from 'node:crypto';
import type { Pool } from '../../../../core/runtime/postgres.js';
import type { Dataset } from '../../../../proto/generated/matchtree/v1/agent.js';
import { readWithin } from '../../answers/ask.js';
import type { RowResult } from '../../../api/schemas/jobs.js';
import type { VersionedModel } from '../../registry/registry.js';
import type { CurrentTurn, Row } from './load-turn.js';
import type { Answer } from './results.js';

/** The survey of the file has warned of such values, and they count as missing. */
export const QUIETLY = { onUnreadable: (): void => undefined };

export interface Target {
  readonly dataset: Dataset;
  readonly model: VersionedModel;
}

export interface KeyedRow extends Row {
  readonly reuseKey: string;
}

/**
 * A digest of everything on which a row's answer depends. The datasets must have been described before the
 * snapshot. If a write then lands between the two, the answer is filed under a state that the site has left,
 * and is never reused. A description from after the snapshot could vouch for an answer that is out of date.
 */
export function withReuseKey(turn: CurrentTurn, targets: readonly Target[], row: Row): KeyedRow {
  const states = targets.map(({ dataset: { name, lastChange, rows, revision, version }, model }) => {
    // Only a site that grants `watch` gives a version.
    const state = [name, lastChange, rows, revision, version.toString('hex')];
    const record = readWithin(model.entity, row.written, QUIETLY);
    const values = Array.from(record, ([attribute, own]) => JSON.stringify([attribute, own.toSorted()]));
    return [...state, model.reference.name, model.reference.version, values.sort()];
  });
  const content = JSON.stringify([
    turn.investigator.id,
    turn.site,
    turn.scoreThreshold,
    row.description.key,
    states,
  ]);
  return { ...row, reuseKey: createHash('sha256').update(content).digest('base64url') };
}

/** The earlier answers that list as many candidates as this job wants. One that has expired has lost its key. */
export async function findReusable(
  pool: Pool,
  { numMatches }: CurrentTurn,
  chunk: readonly KeyedRow[],
): Promise<Answer[]> {
  const { rows } = await pool.query<{ key: string; results: RowResult[]; readAt: Date | null }>(
    `SELECT key, results, read_at AS "readAt" FROM unnest($1::text[]) AS key, LATERAL (
       SELECT results, read_at FROM coordinator.job_results
       WHERE reuse_key = key ORDER BY num_matches DESC LIMIT 1) AS longest`,
    [chunk.map(({ reuseKey }) => reuseKey)],
  );
  const earlier = new Map(rows.map((answer) => [answer.key, answer]));
  return chunk.flatMap((row) => {
    const { results: saved, readAt = null } = earlier.get(row.reuseKey) ?? {};
    const results = saved?.map((result) => ({
      ...result,
      reused: true,
      matches: result.matches.slice(0, numMatches),
    }));
    return results?.every(({ total, matches }) => matches.length === Math.min(total, numMatches)) === true
      ? { row, results, reuseKey: row.reuseKey, readAt }
      : [];
  });
}
