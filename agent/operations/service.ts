import { withCleanup } from '../../core/runtime/cleanup.js';
import { createLog, type Log } from '../../core/runtime/log.js';
import { startAgent } from '../agent.js';
import type { SiteConfig } from '../config/load-config.js';
import { Condition } from './condition.js';
import { watchExpiry } from './expiry-watch.js';
import { logProgress, logStream } from './log.js';
import type { OperationsPort } from './port.js';
import { UnreadableTotals } from './unreadable-totals.js';

/** Leaves time to exit within the 30 s that Kubernetes allows unless told otherwise. */
const USUAL_GRACE_SECONDS = 10;

/**
 * Runs an agent with its log and its operations port, until it is asked to stop. If that comes before it listens,
 * nothing waits for the build in progress, and the caller must end the process.
 */
export async function runService(config: SiteConfig, stopAsked: Promise<void>): Promise<void> {
  const log = createLog({ site: config.site }, config.operations.logLevel);
  const graceSeconds = config.operations.shutdownGraceSeconds ?? USUAL_GRACE_SECONDS;
  const condition = new Condition(config);

  await withCleanup(async (cleanup) => {
    const port = await openPort(config.operations.listen, condition, log);
    cleanup.add(() => port?.close());
    cleanup.add(watchExpiry(config, log));
    const unreadable = new UnreadableTotals(log);
    cleanup.add(() => unreadable.flush());

    const starting = startAgent({
      ...config.settings,
      site: config.site,
      databaseUrl: config.databaseUrl,
      listen: config.listen,
      auditKey: config.auditKey,
      streams: config.streams,
      timeLimits: config.timeLimits,
      shutdownGraceMs: graceSeconds * 1000,
      reload: config.reload,
      log: (message) => log.warn({ event: 'notice' }, message),
      onUnreadable: (attribute, problem) => unreadable.add(attribute, problem),
      onIndexProgress: logProgress(log),
      onStream: (stream) => {
        logStream(log, stream);
        port?.metrics.count(stream);
      },
    });
    const agent = await Promise.race([starting, stopAsked.then(() => undefined)]);
    if (agent !== undefined) {
      cleanup.add(() => agent.stop());
      condition.serving(agent);
      unreadable.flush();
      const address = config.listen.replace(/\d+$/, String(agent.port));
      log.info({ event: 'listening', address, port: agent.port }, `Listening for partners on ${address}.`);
      await stopAsked;
    }
    condition.stopping();
    log.info({ event: 'stopping' }, `Stopping. Open streams have ${graceSeconds} s to finish.`);
  });
  log.info({ event: 'stopped' }, 'Stopped.');
}

async function openPort(
  listen: string | undefined,
  condition: Condition,
  log: Log,
): Promise<OperationsPort | undefined> {
  if (listen === undefined) {
    return undefined;
  }
  // An agent without the port loads neither an HTTP server nor the metrics SDK.
  const { openOperationsPort } = await import('./port.js');
  const port = await openOperationsPort(listen, condition);
  log.info({ event: 'operations', url: port.url }, `Health, readiness and metrics are at ${port.url}.`);
  return port;
}
