import { once } from 'node:events';
import { Logger, runMigrations, runTaskList, type Task, type WorkerPool } from 'graphile-worker';
import Value from 'typebox/value';
import { startWithCleanup } from '../../core/runtime/cleanup.js';
import type { Log } from '../../core/runtime/log.js';
import { createPool, describeFault, type Pool } from '../../core/runtime/postgres.js';
import type { Service } from '../service/service.js';
import { QUEUE_SCHEMA, renewAndFreeLocks, Turn, TURN_TASK } from './queue.js';
import { takeTurn } from './turns/take-turn.js';
import { removeExpiredUploads } from './uploads/stored-upload.js';

const UPKEEP_EVERY_MS = 2000;

/** A new task wakes a worker at once. This is for those that were put off until later. */
const POLL_MS = 1000;

/** On stopping, a chunk gets this long to finish. After that it is left for another worker. */
const GRACE_MS = 3000;

/** A site's line opens only when graphile-worker has removed the finished task, which wakes nobody. */
const NUDGE_AFTER_MS = 5;

/** One listens for new tasks. The other makes the queue's queries in order, which the nudge relies on. */
const QUEUE_CONNECTIONS = { connections: 2, waitMs: 30_000 };

/** Gives the function that stops them. With none, this coordinator still makes jobs, for others to run. */
export function startWorkers(service: Service): Promise<() => Promise<void>> {
  return startWithCleanup(async (cleanup) => {
    const { pool, log, settings } = service;
    const queuePool = createPool(service.databaseUrl, QUEUE_CONNECTIONS);
    cleanup.add(() => queuePool.end());
    await runMigrations({ pgPool: queuePool, schema: QUEUE_SCHEMA, logger: loggerInto(log) });

    const workers = new Workers(service, queuePool);
    const keepUp = async (): Promise<void> => {
      if (settings.jobWorkers > 0) {
        workers.start();
        await renewAndFreeLocks(queuePool, [...workers.running]);
      }
      await removeExpiredUploads(pool);
    };
    cleanup.add(() => workers.stop());
    cleanup.add(repeat(keepUp, log));
    return () => cleanup.run();
  });
}

class Workers {
  /** The ids of the tasks in hand. */
  readonly running = new Set<string>();
  private current: WorkerPool | undefined;

  constructor(
    private readonly service: Service,
    private readonly queuePool: Pool,
  ) {}

  /** Unless they are running. graphile-worker stops by itself if it cannot record the end of a task. */
  start(): void {
    if (this.current !== undefined) {
      return;
    }
    const worker = {
      schema: QUEUE_SCHEMA,
      concurrentJobs: this.service.settings.jobWorkers,
      logger: loggerInto(this.service.log),
      pollInterval: POLL_MS,
      gracefulShutdownAbortTimeout: GRACE_MS,
      // Unbatched, a failure to record the end of a task is a rejection that nothing handles.
      completeJobBatchDelay: 0,
      failJobBatchDelay: 0,
    };
    this.current = runTaskList(
      { noHandleSignals: true, preset: { worker } },
      { [TURN_TASK]: this.runTask },
      this.queuePool,
    );
    const forget = (): void => (this.current = undefined);
    this.current.promise.then(forget, forget);
  }

  async stop(): Promise<void> {
    await this.current?.gracefulShutdown();
  }

  private nudge(): void {
    // Nudging a worker that is stopping fails an assertion.
    if (this.current?._shuttingDown === false) {
      this.current.nudge(1);
    }
  }

  private readonly runTask: Task = async (payload, { job, abortSignal }) => {
    const ended = new AbortController();
    const abandoned = once(abortSignal, 'abort', { signal: ended.signal }).then(() => {
      throw new Error('The coordinator stopped before the site had answered.');
    });
    this.running.add(job.id);
    try {
      await Promise.race([abandoned, takeTurn(this.service, Value.Parse(Turn, payload))]);
    } catch (error) {
      // graphile-worker stores and logs the message, and Postgres's own may quote a value.
      throw new Error(describeFault(error), { cause: error });
    } finally {
      ended.abort();
      this.running.delete(job.id);
      setTimeout(() => this.nudge(), NUDGE_AFTER_MS).unref();
    }
  };
}

/** Only the first line of its warnings and errors: the rest, and its other messages, are about single tasks. */
function loggerInto(log: Log): Logger {
  return new Logger(() => (level: string, message) => {
    if (level === 'error' || level === 'warning') {
      log.warn({ event: 'queue' }, message.split('\n', 1).join(''));
    }
  });
}

/** Runs it now and every so often, never twice at once. Gives the function that stops it. */
function repeat(work: () => Promise<void>, log: Log): () => Promise<void> {
  let pending: Promise<void> | undefined;
  const run = (): void => {
    pending ??= work()
      .catch((error: unknown) => log.warn({ event: 'queue' }, describeFault(error)))
      .finally(() => (pending = undefined));
  };
  run();
  const timer = setInterval(run, UPKEEP_EVERY_MS);
  return async () => {
    clearInterval(timer);
    await pending;
  };
}
