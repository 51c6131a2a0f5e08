import { at } from '../../../core/collections/at.js';
import type { MatchtreeError } from '../../../core/runtime/errors.js';
import { ask, type VersionedOutcome } from '../../service/answers/ask.js';
import { presentMatches } from '../../service/answers/present-matches.js';
import { TOO_LITTLE_EVIDENCE } from '../../enquiry/enquire.js';
import type { Registry } from '../../service/registry/registry.js';
import { type Spending, spendingOf } from '../../store/ledger.js';
import type { Found } from '../../store/review-queue.js';
import type { Post } from './schedule.js';
import type { Plan, Visit } from './visit.js';

const RUN_MS = 30_000;

/** What came of putting one watch's enquiry to one site. */
export interface Run {
  readonly post: Post;
  /** One for each dataset that answered. */
  readonly found: readonly Found[];
  readonly isComplete: boolean;
  readonly reason: string | null;
  readonly basis: string | null;
  readonly moment: Date;
}

export interface BatchReport {
  readonly runs: readonly Run[];
  readonly spendings: readonly Spending[];
  /** Those that the enquiries may have caused, or a passing fault. */
  readonly failures: readonly MatchtreeError[];
}

/** The posts differ only in their values. It never throws. */
export async function runBatch(
  registry: Registry,
  { site }: Visit,
  { subject, pinned, basis }: Plan,
  posts: readonly Post[],
  standing: boolean,
): Promise<BatchReport> {
  const { investigator, purpose, dateOrder } = at(posts, 0);
  const moment = new Date();
  const outcomes = await ask(registry, site, {
    ...{ subject, pinned, investigator, purpose, standing },
    enquiries: posts.map(({ values }) => values),
    dateOrder: dateOrder ?? undefined,
    deadline: moment.getTime() + RUN_MS,
  });
  const failed = outcomes.filter((outcome) => outcome.kind === 'failed');
  const failures = failed
    .filter(({ dataset }) => !standing || dataset?.watch !== false)
    .map(({ failure }) => failure);

  const runs = posts.map((post, position) => ({
    post,
    moment,
    found: outcomes.flatMap((outcome) => foundIn(outcome, post, position)),
    isComplete: failed.length === 0,
    reason: failed[0]?.failure.message ?? remarkOn(outcomes, position),
    basis: failures.every(isLasting) ? basis : null,
  }));
  const spendings = outcomes.map((outcome) => spendingOf(outcome, investigator.id, posts.length));
  return { runs, spendings, failures };
}

/** Asking the same rows again would fail again, and spend the day's budget on it. */
function isLasting({ per }: MatchtreeError): boolean {
  return per === 'enquiry';
}

function foundIn(outcome: VersionedOutcome, post: Post, position: number): Found[] {
  if (outcome.kind !== 'answered') {
    return [];
  }
  const { values, description, site, investigator } = post;
  const matches = presentMatches(outcome, position, { owner: investigator.id, description });
  return [
    { values, description, site, dataset: outcome.dataset.name, model: outcome.model.reference, matches },
  ];
}

/** Why a complete answer may say less than it seems to. */
function remarkOn(outcomes: readonly VersionedOutcome[], position: number): string | null {
  const isTooLittle = outcomes.some(
    (outcome) => outcome.kind === 'answered' && at(outcome.findings, position).tooLittleEvidence,
  );
  return isTooLittle
    ? TOO_LITTLE_EVIDENCE
    : (outcomes.find((outcome) => outcome.kind === 'not-asked')?.reason ?? null);
}
