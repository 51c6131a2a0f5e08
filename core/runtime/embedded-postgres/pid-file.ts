import { readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { badInput, systemCodeOf } from '../errors.js';
import { hasDescriptorFolder } from './account.js';
import { KILL_AFTER_MS } from './watchdog-script.js';
import { POLL_MS, trySignal } from './watchdog.js';

/** What a server says of itself in its cluster. */
export interface PidFile {
  readonly pid: number;
  /** `starting`, `ready` or `stopping`; empty at the very start. */
  readonly status: string;
}

const PID_FILE = 'postmaster.pid';
const STATUS_LINE = 7;

/** Time for the watchdog of a killed run to notice. A server that is not stopping by then has none. */
const NOTICE_LIMIT_MS = 5_000;

/** An empty file was left by a power cut, unless a server has just made it and is about to fill it. */
const UNWRITTEN_LIMIT_MS = 500;

export async function readPidFile(cluster: string): Promise<PidFile | undefined> {
  try {
    const text = await readFile(join(cluster, PID_FILE), 'utf8');
    const lines = text.split('\n');
    // A server in single-user mode negates its id.
    return { pid: Math.abs(Number(lines[0])), status: lines[STATUS_LINE]?.trim() ?? '' };
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') {
      return undefined;
    }
    throw error;
  }
}

/** Waits for the server of a killed run to finish stopping. The caller holds the directory's claim. */
export async function awaitEarlierServer(cluster: string): Promise<void> {
  const startedAt = performance.now();
  let earlier = await readPidFile(cluster);

  if (earlier?.pid === 0) {
    await sleep(UNWRITTEN_LIMIT_MS);
    earlier = await readPidFile(cluster);
  }

  while (earlier !== undefined) {
    if (!(await isServerOf(cluster, earlier.pid))) {
      // Left in place, it would stop Postgres from starting whenever the id has passed to another process.
      await rm(join(cluster, PID_FILE), { force: true });
      return;
    }
    const limit = earlier.status === 'stopping' ? KILL_AFTER_MS : NOTICE_LIMIT_MS;
    if (performance.now() - startedAt > limit) {
      throw badInput(
        `Cluster "${cluster}" is in use by a Postgres server (process ${earlier.pid}) that no run of ` +
          `Matchtree owns. Stop it with "kill -INT ${earlier.pid}", or choose another directory.`,
      );
    }
    await sleep(POLL_MS);
    earlier = await readPidFile(cluster);
  }
}

/** Errs towards yes, since two servers on one cluster would ruin it. */
async function isServerOf(cluster: string, pid: number): Promise<boolean> {
  if (!Number.isInteger(pid) || pid === 0 || !trySignal(pid, 0)) {
    return false;
  }
  if (!hasDescriptorFolder()) {
    return true;
  }
  try {
    const name = await readFile(`/proc/${pid}/comm`, 'utf8');
    if (name.trim() !== 'postgres') {
      return false;
    }
    const [workingFolder, clusterFolder] = await Promise.all([stat(`/proc/${pid}/cwd`), stat(cluster)]);
    return workingFolder.dev === clusterFolder.dev && workingFolder.ino === clusterFolder.ino;
  } catch (error) {
    const code = systemCodeOf(error);
    return code !== 'ENOENT' && code !== 'ESRCH';
  }
}
