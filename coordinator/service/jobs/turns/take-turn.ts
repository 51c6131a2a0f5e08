import { MatchtreeError } from '../../../../core/runtime/errors.js';
import type { DescribeResponse } from '../../../../proto/generated/matchtree/v1/agent.js';
import { ask, modelFor, type VersionedOutcome } from '../../answers/ask.js';
import type { Subject } from '../../answers/subject.js';
import { asFailure } from '../../../federation/ask-site.js';
import { DESCRIPTION_AGE_MS } from '../../../federation/federation.js';
import { type Cost, noCost, type Site } from '../../../federation/site.js';
import { availableDatasets, DESCRIBE_MS, joinedSite } from '../../answers/unattended.js';
import type { Service } from '../../service.js';
import { spendingOf } from '../../../store/ledger.js';
import type { Turn } from '../../../store/queue.js';
import { commitTurn, type TurnReport } from './commit-turn.js';
import { type CurrentTurn, loadChunk, loadTurn } from './load-turn.js';
import { afterAnswer, afterFailure, afterSilence, giveUp, inNextMinute, type Next } from './next.js';
import { allowanceAt } from '../../answers/pace.js';
import { emptyResult, type Answer, resultOf } from './results.js';
import { findReusable, type KeyedRow, QUIETLY, type Target, withReuseKey } from './reuse.js';

const CHUNK_MS = 60_000;

/** A site that has just described itself, and what is to be asked of it. */
interface Visit {
  readonly site: Site;
  readonly description: DescribeResponse;
  readonly subject: Subject;
  readonly targets: readonly Target[];
}

/** Half an hour of graphile-worker's waits. After 25, and days, it would drop the task and leave the job running. */
const MOST_ATTEMPTS = 7;

/** Works on the next chunk of a job at one site. It throws only if our own database fails. */
export async function takeTurn(service: Service, queued: Turn, attempt: number): Promise<void> {
  const turn = await loadTurn(service.pool, queued);
  if (turn === undefined) {
    return;
  }
  if (attempt > MOST_ATTEMPTS) {
    const reason = `The coordinator failed ${MOST_ATTEMPTS} times at the same rows. Look in its log, and retry the job.`;
    await commitTurn(service, turn, nothingAsked(turn, giveUp(turn, reason)));
    return;
  }
  const { job, site, investigator } = turn;
  const cost = noCost();
  const report = await visitSite(service, turn, cost).then(
    (visit) => workOnChunk(service, turn, visit),
    (error: unknown) => nothingAsked(turn, afterSilence(turn, asFailure(error))),
  );
  const describing =
    cost.ledger.roundTrips > 0 ? [{ ...cost, site, user: investigator.id, enquiries: 0, incomplete: 0 }] : [];
  const spendings = [...describing, ...report.spendings];
  if (await commitTurn(service, turn, { ...report, spendings })) {
    service.log.info({ event: 'chunk', job, site, rows: report.answers.length });
  }
}

async function visitSite({ federation, registry }: Service, turn: CurrentTurn, cost: Cost): Promise<Visit> {
  if (!turn.isActive) {
    throw new MatchtreeError('denied', "The account of the job's owner is disabled. Ask an administrator.");
  }
  const site = joinedSite(federation, turn.site);
  const mostAgeMs = turn.reuse || turn.reached === 0 || turn.failures > 0 ? 0 : DESCRIPTION_AGE_MS;
  const description = await site.describe(Date.now() + DESCRIBE_MS, cost, mostAgeMs);
  const datasets = availableDatasets(description, turn.entity.name);

  const subject = {
    entity: turn.entity,
    model: turn.model === null ? undefined : await registry.load(turn.model),
  };
  const pinned = new Map(turn.models);
  const targets = datasets.map(async (dataset) => {
    const reference = pinned.get(dataset.name);
    return {
      dataset,
      model: await (reference ? registry.load(reference) : modelFor(registry, subject, dataset)),
    };
  });
  return { site, description, subject, targets: await Promise.all(targets) };
}

async function workOnChunk(service: Service, turn: CurrentTurn, visit: Visit): Promise<TurnReport> {
  const { pool } = service;
  const chunk = (await loadChunk(pool, turn)).map((row) => withReuseKey(turn, visit.targets, row));
  const reused = turn.reuse ? await findReusable(pool, turn, chunk) : [];
  const without = (answers: readonly Answer[]): KeyedRow[] =>
    chunk.filter((row) => !answers.some((answer) => answer.row === row));

  const open = without(reused);
  const asked =
    open.length === 0
      ? nothingAsked(turn, afterAnswer(turn))
      : await askWithinBudgets(service, turn, visit, open);
  const answers = [...reused, ...asked.answers];
  const [firstLeft] = without(answers);
  const reached = firstLeft === undefined ? (chunk.at(-1)?.number ?? turn.reached) : firstLeft.number - 1;
  return { ...asked, answers, reached };
}

async function askWithinBudgets(
  { pool, registry }: Service,
  turn: CurrentTurn,
  { site, description, subject, targets }: Visit,
  open: readonly KeyedRow[],
): Promise<TurnReport> {
  // Without a dataset to ask, nothing is spent, and `ask` has the words for why.
  const budgets = targets.length === 0 ? undefined : description.budgets;
  const allowance = await allowanceAt(pool, turn.site, budgets, Math.max(1, targets.length));
  if (allowance.kind !== 'rows') {
    return nothingAsked(turn, (allowance.kind === 'spent' ? giveUp : inNextMinute)(turn, allowance.reason));
  }
  const rows = open.slice(0, allowance.rows);
  const outcomes = await ask(registry, site, {
    ...QUIETLY,
    subject,
    pinned: new Map(targets.map(({ dataset, model }) => [dataset.name, model])),
    enquiries: rows.map(({ written }) => written),
    investigator: turn.investigator,
    purpose: turn.purpose,
    deadline: Date.now() + CHUNK_MS,
    reportFrom: turn.scoreThreshold ?? undefined,
  });
  const findings = outcomes.flatMap((outcome) => (outcome.kind === 'answered' ? outcome.findings : []));
  return {
    ...conclude(turn, rows, outcomes),
    reached: turn.reached,
    spendings: outcomes.map((outcome) => spendingOf(outcome, turn.investigator.id, rows.length)),
    reveals: findings.flatMap(({ matches }) => matches).filter(({ withheld }) => !withheld).length,
  };
}

function conclude(
  turn: CurrentTurn,
  rows: readonly KeyedRow[],
  outcomes: readonly VersionedOutcome[],
): Pick<TurnReport, 'answers' | 'next'> {
  const notAsked = outcomes.find(({ kind }) => kind === 'not-asked');
  if (notAsked?.kind === 'not-asked') {
    return {
      answers: [],
      next: { kind: 'end', result: emptyResult(turn.site, 'complete', notAsked.reason) },
    };
  }
  const answers = rows.map((row, position) => ({
    row,
    results: outcomes.map((outcome) => resultOf(turn, outcome, row, position)),
    reuseKey: row.reuseKey,
  }));
  const failed = outcomes.find((outcome) => outcome.kind === 'failed');
  if (failed === undefined) {
    return { answers, next: afterAnswer(turn) };
  }
  if (failed.dataset === undefined) {
    return { answers: [], next: afterSilence(turn, failed.failure) };
  }
  const { next, isFinalForRow } = afterFailure(turn, failed.failure, rows.length);
  return { answers: isFinalForRow ? answers : [], next };
}

function nothingAsked({ reached }: CurrentTurn, next: Next): TurnReport {
  return { answers: [], reached, spendings: [], reveals: 0, next };
}
