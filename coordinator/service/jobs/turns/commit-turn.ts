import { type Connection, onlyRow, withTransaction } from '../../../../core/runtime/postgres.js';
import type { RowResult } from '../../../api/schemas/jobs.js';
import type { Settings } from '../../../api/schemas/settings.js';
import { sumOfBytes } from '../../../enquiry/ledger.js';
import { proposalsWrites } from '../../../investigation/merges/proposals.js';
import type { Service } from '../../service.js';
import { recordCosts, type Spending } from '../../../store/ledger.js';
import { reviewsWrite } from '../../../store/review-queue.js';
import { storable, writeTogether } from '../../../store/writes.js';
import { finishIfDone, lockJob } from '../job-state.js';
import { queueTurn } from '../../../store/queue.js';
import type { CurrentTurn } from './load-turn.js';
import type { Next } from './next.js';
import { recordUsage } from '../../answers/pace.js';
import { type Answer, isComplete, isMatched, isSearched } from './results.js';

/** All that came of a turn. */
export interface TurnReport {
  readonly answers: readonly Answer[];
  /** Every row up to this one now has its result. */
  readonly reached: number;
  readonly spendings: readonly Spending[];
  readonly reveals: number;
  readonly next: Next;
}

/**
 * Records a turn and queues the next, all or nothing. If the turn was over already, because another worker
 * took it too or the job was cancelled, only its cost is kept: the site was asked, and has disclosed as much.
 */
export async function commitTurn(
  { pool, shared }: Service,
  turn: CurrentTurn,
  report: TurnReport,
): Promise<boolean> {
  const { job, site } = turn;
  const { spendings, reveals, next } = report;
  const settings = await shared.recent();
  return withTransaction(pool, async (connection) => {
    await lockJob(connection, job);
    const isCurrent = await endTurn(connection, turn, report);
    if (isCurrent) {
      await storeAnswers(connection, settings, turn, report.answers);
      if (next.kind === 'end') {
        await endRemainingRows(connection, turn, next.result);
      }
      const { isDone } = await onlyRow<{ isDone: boolean }>(
        connection,
        `SELECT done = rows AS "isDone" FROM coordinator.job_sites JOIN coordinator.jobs ON id = job
         WHERE job = $1 AND site = $2`,
        [job, site],
      );
      const waitMs = next.kind === 'go-on' ? next.waitMs : 0;
      await (isDone
        ? finishIfDone(connection, job)
        : queueTurn(connection, { job, site, turn: turn.turn + 1 }, waitMs));
    }
    if (spendings.length > 0) {
      const enquiries = spendings.reduce((sum, spending) => sum + spending.enquiries, 0);
      await recordCosts(connection, spendings);
      await recordUsage(connection, site, { enquiries, reveals });
    }
    return isCurrent;
  });
}

async function endTurn(
  connection: Connection,
  { job, site, turn }: CurrentTurn,
  { answers, reached, spendings, next }: TurnReport,
): Promise<boolean> {
  const { chunkRows, failures = 0, waitingFor } = next.kind === 'go-on' ? next : {};
  const results = answers.flatMap((answer) => answer.results);
  const cause = results.findLast(({ status }) => status === 'incomplete')?.reason;
  const { sent, received } = sumOfBytes(spendings.map(({ bytes }) => bytes));
  const { rowCount } = await connection.query(
    `UPDATE coordinator.job_sites
     SET turn = turn + 1, reached = $4, chunk_rows = $5, failures = $6,
       failing_since = CASE WHEN $6 > 0 THEN coalesce(failing_since, now()) END,
       waiting_for = $7, last_cause = coalesce($8, last_cause), sent = sent + $9, received = received + $10,
       done = done + $11, incomplete = incomplete + $12, matched = matched + $13, reused = reused + $14
     WHERE job = $1 AND site = $2 AND turn = $3`,
    [
      ...[job, site, turn, reached, chunkRows, failures],
      ...[waitingFor && storable(waitingFor), cause && storable(cause), sent, received],
      answers.length,
      answers.filter((answer) => !isComplete(answer)).length,
      answers.filter(isMatched).length,
      answers.filter((answer) => answer.results.some(({ reused }) => reused)).length,
    ],
  );
  return rowCount === 1;
}

function storeAnswers(
  connection: Connection,
  settings: Settings,
  turn: CurrentTurn,
  answers: readonly Answer[],
): Promise<void> {
  const { job, site, investigator, purpose, entity, numMatches } = turn;
  const found = answers.flatMap(({ row, results, readAt }) =>
    results.flatMap(({ dataset, model, matches, total }) =>
      dataset === null || model === null
        ? []
        : { values: row.written, description: row.description, site, dataset, model, matches, total, readAt },
    ),
  );
  const origin = { owner: investigator.id, purpose, entity: storable(entity.name), job };
  return writeTogether(connection, [
    {
      text: `INSERT INTO coordinator.job_results
               (job, site, num_matches, number, results, is_complete, is_matched, reuse_key, is_searched, read_at)
             SELECT $1::uuid, $2::text, $3::integer, *
             FROM unnest($4::integer[], $5::json[], $6::boolean[], $7::boolean[], $8::text[], $9::boolean[],
               $10::timestamptz[])`,
      values: [
        ...[job, site, numMatches],
        answers.map(({ row }) => row.number),
        answers.map(({ results }) => JSON.stringify(results)),
        answers.map(isComplete),
        answers.map(isMatched),
        answers.map((answer) => (isComplete(answer) ? answer.reuseKey : undefined)),
        answers.map(isSearched),
        answers.map((answer) => (isMatched(answer) ? (answer.readAt ?? new Date()) : null)),
      ],
    },
    reviewsWrite(origin, found),
    ...proposalsWrites(settings, origin, found),
  ]);
}

async function endRemainingRows(
  connection: Connection,
  { job, site, reached }: CurrentTurn,
  result: RowResult,
): Promise<void> {
  await connection.query(
    `WITH added AS (
       INSERT INTO coordinator.job_results (job, number, site, results, is_complete, is_matched, is_searched)
       SELECT job, number, $2, $4, $5, false, false FROM coordinator.job_rows WHERE job = $1 AND number > $3
       ON CONFLICT DO NOTHING RETURNING is_complete)
     UPDATE coordinator.job_sites
     SET done = done + (SELECT count(*) FROM added),
       incomplete = incomplete + (SELECT count(*) FROM added WHERE NOT is_complete),
       last_cause = CASE WHEN $5 THEN last_cause ELSE $6 END
     WHERE job = $1 AND site = $2`,
    [
      ...[job, site, reached, JSON.stringify([result])],
      ...[result.status === 'complete', storable(result.reason ?? '')],
    ],
  );
}
