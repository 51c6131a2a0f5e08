import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger, runTaskList, type Task, type WorkerEvents, type WorkerPool } from 'graphile-worker';
import Value from 'typebox/value';
import type { Log } from '../../../core/runtime/log.js';
import { describeFault, type Pool } from '../../../core/runtime/postgres.js';
import { runTraining } from '../refit/run-training.js';
import type { Service } from '../service.js';
import { QUEUE_SCHEMA, TRAINING_TASK, TrainingTask, Turn, TURN_TASK } from '../../store/queue.js';
import { takeTurn } from '../jobs/turns/take-turn.js';

/** A new task wakes a worker at once. This is for those that were put off until later. */
const POLL_MS = 1000;

/** On stopping, a chunk gets this long to finish. After that it is left for another worker. */
const GRACE_MS = 3000;

/** A site's line opens only when graphile-worker has removed the finished task, which wakes nobody. */
const NUDGE_AFTER_MS = 5;

/**
 * This coordinator's workers. graphile-worker does not get over every fault of the database: it shuts down if
 * it cannot record the end of a task, may then never say that it has, and keeps the error of its first query
 * for good. So after a fault its workers are replaced, and none is waited for without a limit.
 */
export class Crew {
  /** The ids of the tasks in hand. */
  readonly running = new Set<string>();
  private current: WorkerPool | undefined;
  private hasFailed = false;

  constructor(
    private readonly service: Service,
    private readonly queuePool: Pool,
  ) {}

  keepRunning(): void {
    if (this.current?._shuttingDown === false && !this.hasFailed) {
      return;
    }
    void this.stop();
    this.hasFailed = false;
    const events: WorkerEvents = new EventEmitter();
    events.on('worker:getJob:error', () => (this.hasFailed = true));
    const worker = {
      events,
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
      {
        [TURN_TASK]: this.taskOf((payload, _, attempt) =>
          takeTurn(this.service, Value.Parse(Turn, payload), attempt),
        ),
        [TRAINING_TASK]: this.taskOf((payload, signal) =>
          runTraining(this.service.pool, Value.Parse(TrainingTask, payload).training, signal),
        ),
      },
      this.queuePool,
    );
    // It has logged the cause.
    this.current.promise.catch(() => undefined);
  }

  async stop(): Promise<void> {
    const { current } = this;
    if (current?._shuttingDown === false) {
      void current.gracefulShutdown();
    }
    await Promise.race([
      current?.promise.catch(() => undefined),
      sleep(2 * GRACE_MS, undefined, { ref: false }),
    ]);
  }

  private nudge(): void {
    // Nudging a worker that is stopping fails an assertion.
    if (this.current?._shuttingDown === false) {
      this.current.nudge(1);
    }
  }

  private taskOf(work: (payload: unknown, signal: AbortSignal, attempt: number) => Promise<void>): Task {
    return async (payload, { job, abortSignal }) => {
      const ended = new AbortController();
      const abandoned = once(abortSignal, 'abort', { signal: ended.signal }).then(() => {
        throw new Error('The coordinator stopped before the task was done.');
      });
      this.running.add(job.id);
      try {
        await Promise.race([abandoned, work(payload, abortSignal, job.attempts)]);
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
}

/** Only the first line of its warnings and errors: the rest, and its other messages, are about single tasks. */
export function loggerInto(log: Log): Logger {
  return new Logger(() => (level: string, message) => {
    if (level === 'error' || level === 'warning') {
      log.warn({ event: 'queue' }, message.split('\n', 1).join(''));
    }
  });
}
