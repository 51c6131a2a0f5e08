import { setMaxListeners } from 'node:events';
import { describeFault } from '../../../core/runtime/postgres.js';
import { postJson } from '../../service/post-json.js';
import { repeat } from '../../service/concurrency/repeat.js';
import type { Service } from '../../service/service.js';
import { beginAttempt, giveBack, hooksWithWork, recordFailure, recordSuccess } from './deliveries.js';
import { signed } from './webhook.js';

const LOOK_EVERY_MS = 500;

/** Empties the outbox. Each hook has a lane of its own, so a dead receiver delays no other. Gives what stops it. */
export function startCourier(service: Service): () => Promise<void> {
  const { pool, log } = service;
  const lanes = new Map<string, Promise<void>>();
  const openLanes = async (stopping: AbortSignal): Promise<void> => {
    // Every lane listens.
    setMaxListeners(0, stopping);
    for (const hook of await hooksWithWork(pool)) {
      if (!lanes.has(hook)) {
        const lane = deliverDue(service, hook, stopping)
          .catch((error: unknown) => log.warn({ event: 'deliveries', hook }, describeFault(error)))
          .finally(() => lanes.delete(hook));
        lanes.set(hook, lane);
      }
    }
  };
  const stopLooking = repeat(openLanes, { everyMs: LOOK_EVERY_MS, event: 'deliveries', log });
  return async () => {
    await stopLooking();
    await Promise.all(lanes.values());
  };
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
