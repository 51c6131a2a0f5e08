import { repeatInLanes } from '../../service/concurrency/lanes.js';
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
  return repeatInLanes((site, stopping) => lookAtSite(service, site, stopping), {
    due: () => sitesWithDuePosts(pool),
    everyMs: EVERY_MS,
    event: 'watches',
    field: 'site',
    log,
  });
}
