import { startWithCleanup } from '../core/runtime/cleanup.js';
import { describeFault } from '../core/runtime/postgres.js';
import { AuditLog } from './audit/audit-log.js';
import { keyedDigest } from './audit/keyed-digest.js';
import { Indexes, type IndexStatus } from './index/indexes.js';
import type { OnUnreadable } from './index/tables/record-encoder.js';
import { timeLimitsOf, USUAL_LIMITS } from './limits.js';
import { LiveSettings } from './live-settings.js';
import { titleOf } from './mapping/relation.js';
import { CellBudget } from './query/found-rows.js';
import { startGrpcServer } from './server/grpc-server.js';
import type { StreamSummary } from './server/stream-summary.js';
import { TlsProvider } from './server/tls-provider.js';
import type { TimeLimits } from './server/watched-call.js';
import { type AgentSettings, indexRequestsOf } from './settings.js';

/** How long streams in progress get to finish when the agent stops. */
const USUAL_GRACE_MS = 2000;

/** About 32 MB: a few scans, or some thousands of enquiries. Beyond it, candidates are read again. */
const KEPT_CELL_CHARACTERS = 32 * 1024 * 1024;

export interface AgentOptions extends AgentSettings {
  readonly site: string;
  readonly databaseUrl: string;
  /** HOST:PORT. Port 0 takes any free one. */
  readonly listen: string;
  /** Seals the audit log, so that whoever can write to the database still cannot rewrite it unnoticed. */
  readonly auditKey: string;
  readonly streams?: number | undefined;
  readonly timeLimits?: TimeLimits | undefined;
  readonly shutdownGraceMs?: number | undefined;
  /** Asked before every request. It gives the same object while nothing has changed, and may throw. */
  readonly reload?: () => AgentSettings;
  /** Given faults that an administrator should know of. No message holds an attribute's value. */
  readonly log: (message: string) => void;
  readonly onUnreadable: OnUnreadable;
  /** Told how many rows are done while an index is being built. */
  readonly onIndexProgress?: (rows: number) => void;
  readonly onStream?: (summary: StreamSummary) => void;
}

export interface Agent {
  readonly port: number;
  indexes(): IndexStatus[];
  /** Why the agent is not ready. Empty when it is. */
  problems(): string[];
  stop(): Promise<void>;
}

/** Builds any index that is missing, and then serves. */
export function startAgent(options: AgentOptions): Promise<Agent> {
  return startWithCleanup(async (cleanup) => {
    const { site, databaseUrl, log, reload = (): AgentSettings => options } = options;
    const timeLimits = options.timeLimits ?? timeLimitsOf(USUAL_LIMITS);
    const streams = options.streams ?? USUAL_LIMITS.streams;
    const indexes = await Indexes.start({
      databaseUrl,
      streams,
      statementTimeoutMs: timeLimits.totalMs,
      log,
      onUnreadable: options.onUnreadable,
      onProgress: options.onIndexProgress,
    });
    cleanup.add(() => indexes.stop());
    const audit = new AuditLog(databaseUrl, options.auditKey, log);
    cleanup.add(() => audit.close());

    const first = reload();
    await indexes.want(indexRequestsOf(first));
    const tls = new TlsProvider(first.tls);
    const onChange = (changed: AgentSettings): void => {
      tls.update(changed.tls);
      indexes
        .want(indexRequestsOf(changed))
        .catch((error: unknown) =>
          log(`The changed configuration cannot be indexed: ${describeFault(error)}`),
        );
    };
    const settings = new LiveSettings(first, reload, { onChange, log });
    cleanup.add(() => settings.stop());

    const problems = (): string[] =>
      [settings.fault, audit.fault, ...problemsWith(indexes.status())].filter(
        (problem) => problem !== undefined,
      );
    const server = await startGrpcServer({
      listen: options.listen,
      tls,
      timeLimits,
      graceMs: options.shutdownGraceMs ?? USUAL_GRACE_MS,
      isHealthy: () => problems().length === 0,
      site: {
        name: site,
        settings,
        indexes,
        audit,
        digest: keyedDigest(options.auditKey),
        cells: new CellBudget(KEPT_CELL_CHARACTERS),
        log,
        onStream: options.onStream,
      },
    });
    cleanup.add(() => server.stop());
    return { port: server.port, indexes: () => indexes.status(), problems, stop: () => cleanup.run() };
  });
}

/** One partner's new row filter must not take every replica out of service while its index is built. */
function problemsWith(indexes: readonly IndexStatus[]): (string | undefined)[] {
  const ready = indexes.filter(({ state }) => state !== 'building');
  return (ready.length > 0 ? ready : indexes).map(problemWith);
}

function problemWith({ dataset, state, fault }: IndexStatus): string | undefined {
  if (state === 'building') {
    return `An index of dataset "${dataset}" is being built.`;
  }
  return state === 'faulty'
    ? `${titleOf(dataset)}: ${fault ?? 'its index cannot be kept current.'}`
    : undefined;
}
