import { describeFault } from '../../../core/runtime/postgres.js';
import { repeat } from '../../service/concurrency/repeat.js';
import type { Service } from '../../service/service.js';
import { lookAtSite } from './look.js';
import { sitesWithDuePosts } from './schedule.js';

/** Half of the shortest period that a watch can have. */
const EVERY_MS = 500;

/** Each site is looked at by itself, so a slow one holds up no other. Gives the function that stops it all. */
export function startWatching(service: Service): () => Promise<void> {
  const { pool, log, settings } = service;
  if (settings.jobWorkers === 0) {
    return () => Promise.resolve();
  }
  const looks = new Map<string, Promise<void>>();
  const startLooks = async (stopping: AbortSignal): Promise<void> => {
    for (const site of (await sitesWithDuePosts(pool)).filter((name) => !looks.has(name))) {
      const look = lookAtSite(service, site, stopping)
        .catch((error: unknown) => log.warn({ event: 'watches', site }, describeFault(error)))
        .finally(() => looks.delete(site));
      looks.set(site, look);
    }
  };
  const stop = repeat(startLooks, { everyMs: EVERY_MS, event: 'watches', log });
  return async () => {
    await stop();
    await Promise.all(looks.values());
  };
}
