import { runMigrations } from 'graphile-worker';
import { startWithCleanup } from '../../../core/runtime/cleanup.js';
import { createPool } from '../../../core/runtime/postgres.js';
import { repeat } from '../concurrency/repeat.js';
import type { Service } from '../service.js';
import { Crew, loggerInto } from './crew.js';
import { QUEUE_SCHEMA, renewAndFreeLocks } from '../../store/queue.js';
import { removeExpiredUploads } from '../uploads/stored-upload.js';

const UPKEEP_EVERY_MS = 2000;

/** One listens for new tasks. The other makes the queue's queries in order, which the crew's nudge relies on. */
const QUEUE_CONNECTIONS = { connections: 2, waitMs: 30_000 };

/** Gives the function that stops them. With none, this coordinator still makes jobs, for others to run. */
export function startWorkers(service: Service): Promise<() => Promise<void>> {
  return startWithCleanup(async (cleanup) => {
    const { pool, log, settings } = service;
    const queuePool = createPool(service.databaseUrl, QUEUE_CONNECTIONS);
    cleanup.add(() => queuePool.end());
    await runMigrations({ pgPool: queuePool, schema: QUEUE_SCHEMA, logger: loggerInto(log) });

    const crew = new Crew(service, queuePool);
    const keepUp = async (): Promise<void> => {
      if (settings.jobWorkers > 0) {
        await renewAndFreeLocks(queuePool, [...crew.running]);
        crew.keepRunning();
      }
      await removeExpiredUploads(pool);
    };
    cleanup.add(() => crew.stop());
    cleanup.add(repeat(keepUp, { everyMs: UPKEEP_EVERY_MS, event: 'queue', log }));
    return () => cleanup.run();
  });
}
