import { setTimeout as sleep } from 'node:timers/promises';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Cost, Site } from '../../federation/site.js';
import type { FellegiSunterDefinition } from '../../model/fellegi-sunter/definition.js';
import { MOST_TESTED, type Probe, probe, type Probed } from './probe.js';
import type { SpendingPlan } from './spending-plan.js';

const MINUTE_MS = 60_000;

/** Allows for a site whose clock is a little behind ours. */
const CLOCK_MARGIN_MS = 1000;

/** Enquiries on one stream. */
const BATCH = 60;

/** How often to wait when the partner's other work has used up the minute. Each time, one batch is spent twice. */
const MOST_REFUSALS = 3;

export interface ProbeOptions {
  readonly dataset: string;
  readonly purpose: string;
  readonly investigator: string;
  /** For each batch. */
  readonly timeoutMs: number;
  /** Added to as the work goes, so that it is known however the work ends. */
  readonly cost: Cost;
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: (done: number, total: number) => void;
}

/** The answers to all of the probes, asked no faster than the plan allows. */
export async function probeSite(
  site: Site,
  { entity, comparisons }: FellegiSunterDefinition,
  { probes, plan }: { readonly probes: readonly Probe[]; readonly plan: SpendingPlan },
  options: ProbeOptions,
): Promise<Probed[]> {
  const { dataset, purpose, investigator, cost, signal } = options;
  const ask = (batch: readonly Probe[], room: number): Promise<Probed[]> => {
    const deadline = Date.now() + options.timeoutMs;
    const opening = {
      dataset,
      entity,
      purpose,
      investigator,
      deadline,
      withTallies: false,
      ledger: cost.ledger,
    };
    return site.withClient(deadline, cost, async (client) => {
      const answered = await client.withSession(opening, (session) => {
        const withdrawn = entity.attributes.find(
          ({ name }) => !session.attributes.has(name) && batch.some((one) => asksAbout(one, name)),
        );
        if (withdrawn !== undefined) {
          throw new MatchtreeError('denied', `The site no longer lets us compare "${withdrawn.name}".`);
        }
        return Promise.all(batch.map((one) => probe(session, one, comparisons, room)));
      });
      await client.streamsEnded();
      return answered;
    });
  };
  const nextMinute = (): Promise<void> =>
    sleep(MINUTE_MS - (Date.now() % MINUTE_MS) + CLOCK_MARGIN_MS, undefined, { signal });

  const answers: Probed[] = [];
  let used = { minute: 0, enquiries: 0 };
  let candidatesLeft = plan.candidates;
  let refusals = 0;
  while (answers.length < probes.length) {
    signal?.throwIfAborted();
    options.onProgress?.(answers.length, probes.length);
    const usedNow = (): number => (used.minute === minuteNow() ? used.enquiries : 0);
    const allowed = Math.min(BATCH, plan.enquiriesPerMinute - usedNow());
    if (allowed <= 0) {
      await nextMinute();
      continue;
    }
    const batch = probes.slice(answers.length, answers.length + allowed);
    const keptForLater = MOST_TESTED * (probes.length - answers.length - batch.length);
    const room = Math.min(
      plan.candidatesPerEnquiry,
      Math.floor((candidatesLeft - keptForLater) / batch.length),
    );
    try {
      const answered = await ask(batch, room);
      answers.push(...answered);
      answered.forEach(({ selected }) => (candidatesLeft -= selected));
      // A batch that spans two minutes may have been counted in the later one.
      used = { enquiries: usedNow() + batch.length, minute: minuteNow() };
    } catch (error) {
      if (!isMinuteSpent(error) || ++refusals > MOST_REFUSALS) {
        throw error;
      }
      await nextMinute();
    }
  }
  options.onProgress?.(answers.length, probes.length);
  return answers;
}

function asksAbout({ question, borrowed }: Probe, name: string): boolean {
  return [...question.predicates, ...borrowed].some(({ attribute }) => attribute === name);
}

function minuteNow(): number {
  return Math.floor(Date.now() / MINUTE_MS);
}

function isMinuteSpent(error: unknown): boolean {
  return error instanceof MatchtreeError && error.per === 'minute';
}
