import { HealthImplementation } from 'grpc-health-check';
import type { TlsIdentity } from '../core/runtime/certificates.js';
import { startWithCleanup } from '../core/runtime/cleanup.js';
import { createPool, type Pool, withConnection } from '../core/runtime/postgres.js';
import { AgentServiceClient } from '../proto/generated/matchtree/v1/agent.js';
import { ensureIndex } from './index/build.js';
import { registerDataset } from './index/layout.js';
import { LiveIndex } from './index/live-index.js';
import type { DatasetDefinition } from './mapping/dataset.js';
import type { OnUnreadable } from './index/record-encoder.js';
import { describeDataset } from './server/describe.js';
import type { Published } from './server/enquire.js';
import { startGrpcServer } from './server/grpc-server.js';
import { describeFault } from './server/status.js';
import type { TimeLimits } from './server/watched-call.js';

const USUAL_TIME_LIMITS: TimeLimits = { idleMs: 60_000, totalMs: 30 * 60_000 };

/** Each open stream holds one connection, and further streams wait for theirs. */
const USUAL_STREAMS = 32;
const CONNECTION_WAIT_MS = 60_000;

export interface AgentOptions {
  readonly site: string;
  readonly databaseUrl: string;
  readonly datasets: readonly DatasetDefinition[];
  /** HOST:PORT. Port 0 takes any free one. */
  readonly listen: string;
  readonly tls: TlsIdentity;
  readonly streams?: number;
  readonly timeLimits?: TimeLimits;
  /** Given faults that an administrator should know of. No message holds an attribute's value. */
  readonly log: (message: string) => void;
  readonly onUnreadable: OnUnreadable;
  /** Told how many rows are done while an index is being built. */
  readonly onIndexProgress?: (rows: number) => void;
}

export interface Agent {
  readonly port: number;
  stop(): Promise<void>;
}

/** Builds any index that is missing or out of date, and then serves. */
export function startAgent(options: AgentOptions): Promise<Agent> {
  return startWithCleanup(async (cleanup) => {
    const timeLimits = options.timeLimits ?? USUAL_TIME_LIMITS;
    const pools = createPools(options, timeLimits);
    cleanup.add(() => Promise.all([pools.enquiries.end(), pools.upkeep.end()]));

    const health = new HealthImplementation();
    const reportHealth = healthReporter(health, options.log);
    const { onUnreadable, onIndexProgress } = options;
    const published: Published[] = [];
    for (const dataset of options.datasets) {
      const layout = await withConnection(pools.upkeep, (connection) => registerDataset(connection, dataset));
      if (!layout.source.isOwned) {
        options.log(
          `Dataset "${dataset.name}": the agent's role does not own ${layout.source.table}, so writes made with ` +
            'session_replication_role = replica will not be seen. If there are any, make it a member of the owner.',
        );
      }
      await ensureIndex(pools.upkeep, layout, { onUnreadable, onProgress: onIndexProgress });
      const onHealth = (fault: unknown): void => reportHealth(dataset.name, fault);
      const index = new LiveIndex(layout, pools, { onUnreadable, onHealth });
      cleanup.add(() => index.stop());
      onHealth(undefined);
      published.push({ description: describeDataset(dataset), index });
    }

    const server = await startGrpcServer({ ...options, published, health, timeLimits });
    cleanup.add(() => server.stop());
    return { port: server.port, stop: () => cleanup.run() };
  });
}

function createPools(options: AgentOptions, timeLimits: TimeLimits): { enquiries: Pool; upkeep: Pool } {
  return {
    enquiries: createPool(options.databaseUrl, {
      connections: options.streams ?? USUAL_STREAMS,
      waitMs: CONNECTION_WAIT_MS,
      pipeline: true,
      // The agent chooses its own lookups, from exact counts. Postgres is to take the index, and plan once.
      settings: {
        jit: 'off',
        enable_seqscan: 'off',
        plan_cache_mode: 'force_generic_plan',
        max_parallel_workers_per_gather: '0',
        statement_timeout: String(timeLimits.totalMs),
      },
    }),
    upkeep: createPool(options.databaseUrl, {
      // A build reads on one connection and writes on two, while other datasets keep up on theirs.
      connections: options.datasets.length + 2,
      waitMs: CONNECTION_WAIT_MS,
      settings: { jit: 'off' },
    }),
  };
}

/** The agent is healthy while every dataset is. A fault is logged when it begins, not on each check. */
function healthReporter(
  health: HealthImplementation,
  log: (message: string) => void,
): (dataset: string, fault: unknown) => void {
  const faults = new Map<string, string>();
  return (dataset, fault) => {
    if (fault === undefined) {
      faults.delete(dataset);
    } else if (faults.get(dataset) !== describeFault(fault)) {
      faults.set(dataset, describeFault(fault));
      log(`Dataset "${dataset}" cannot be kept current: ${describeFault(fault)}`);
    }
    for (const service of ['', AgentServiceClient.serviceName]) {
      health.setStatus(service, faults.size === 0 ? 'SERVING' : 'NOT_SERVING');
    }
  };
}
