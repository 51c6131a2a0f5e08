import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { ENTRIES } from './data-directory.js';
import { findFreePort } from './free-port.js';
import { launch, type Launcher, launchFailure, readLogTail } from './launcher.js';
import { awaitEarlierServer, readPidFile } from './pid-file.js';
import { POLL_MS, type Progress } from './watchdog.js';

export interface RunningServer {
  readonly pid: number;
  readonly port: number;
}

const ATTEMPTS = 10;
const RETRY_PAUSE_MS = 100;

/** A port taken since we chose it, or what remains of a killed run's server, which soon exits. */
const PASSING_OBSTACLE =
  /Address already in use|pre-existing shared memory block|"postmaster.pid" already exists/;

/** Long enough to replay a full write-ahead log on a slow disk. */
const READY_LIMIT_MS = 600_000;

/** Starts the directory's cluster on a free port, and waits until it accepts connections. */
export async function startServer(launcher: Launcher, settings: readonly string[]): Promise<RunningServer> {
  const cluster = join(launcher.directory, ENTRIES.cluster);

  for (let attempt = 1; ; attempt += 1) {
    await awaitEarlierServer(cluster);
    const port = await findFreePort();
    const server = await launch(launcher, 'postgres', { '-D': cluster }, [...settings, '-p', String(port)]);
    const pid = await awaitReady(cluster, server);
    if (pid !== undefined) {
      return { pid, port };
    }

    const logTail = await readLogTail(launcher);
    if (server.ending === undefined) {
      throw launchFailure(launcher, `was not ready after ${READY_LIMIT_MS / 1000} s`, logTail);
    }
    if (attempt === ATTEMPTS || !PASSING_OBSTACLE.test(logTail)) {
      throw launchFailure(launcher, `did not start (${server.ending})`, logTail);
    }
    await sleep(RETRY_PAUSE_MS);
  }
}

/** Gives the server's process id, unless it ends or runs out of time first. */
async function awaitReady(cluster: string, server: Readonly<Progress>): Promise<number | undefined> {
  const deadline = performance.now() + READY_LIMIT_MS;
  while (server.ending === undefined && performance.now() < deadline) {
    // Trying the port instead could hand the password to whoever took it first.
    const pidFile = await readPidFile(cluster);
    if (pidFile?.status === 'ready' && pidFile.pid === server.pid) {
      return pidFile.pid;
    }
    await sleep(POLL_MS);
  }
  return undefined;
}
