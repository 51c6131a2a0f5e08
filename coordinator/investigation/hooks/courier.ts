import { repeatInLanes } from '../../service/concurrency/lanes.js';
import { postJson } from '../../service/post-json.js';
import type { Service } from '../../service/service.js';
import { beginAttempt, giveBack, hooksWithWork, recordFailure, recordSuccess } from './deliveries.js';
import { signed } from './webhook.js';

const LOOK_EVERY_MS = 500;

/** Empties the outbox. Each hook has a lane of its own, so a dead receiver delays no other. Gives what stops it. */
export function startCourier(service: Service): () => Promise<void> {
  const { pool, log } = service;
  return repeatInLanes((hook, stopping) => deliverDue(service, hook, stopping), {
    due: () => hooksWithWork(pool),
    everyMs: LOOK_EVERY_MS,
    event: 'deliveries',
    field: 'hook',
    log,
  });
}

/** It ends at a failure, so that a receiver in trouble gets one call a look, however many are due. */
async function deliverDue({ pool, log }: Service, hook: string, stopping: AbortSignal): Promise<void> {
  const isStopping = (): boolean => stopping.aborted;
  while (!isStopping()) {
    const attempt = await beginAttempt(pool, hook);
    if (attempt === undefined) {
      return;
    }
    const { event: type, ...data } = attempt.announcement;
    const posting = signed(attempt, { id: attempt.id, type, timestamp: attempt.createdAt, data });
    const reply = await postJson({ ...posting, signal: stopping });
    if (reply.kind === 'answered') {
      await recordSuccess(pool, attempt);
    } else if (isStopping()) {
      await giveBack(pool, attempt);
    } else {
      const problem = `The receiver ${reply.problem}.`;
      log.warn({ event: 'delivery-failed', hook, delivery: attempt.id, attempts: attempt.attempts }, problem);
      await recordFailure(pool, attempt, problem);
      return;
    }
  }
}
