import { open, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import { MatchtreeError } from '../errors.js';
import { type Account, DESCRIPTOR_FOLDER, hasDescriptorFolder } from './account.js';
import { ENTRIES } from './data-directory.js';
import type { Progress, Watchdog } from './watchdog.js';

/** All that it takes to run a Postgres program on one data directory. */
export interface Launcher {
  readonly watchdog: Watchdog;
  readonly account: Account | undefined;
  readonly bin: string;
  readonly directory: string;
  readonly durable: boolean;
}

/** Nothing is inherited, so that neither the user's locale nor their PG* variables reach Postgres. */
const ENVIRONMENT = { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' };

const FIRST_INHERITED_DESCRIPTOR = 3;
const LOG_TAIL_BYTES = 8192;
const LOG_TAIL_LINES = 15;

/**
 * Starts a program with a fresh log. `paths` maps options, such as `--pgdata=`, to the paths that follow
 * them. Another account is given each path as an open descriptor, as it may be barred from the folders above.
 */
export async function launch(
  launcher: Launcher,
  program: 'initdb' | 'postgres',
  paths: Readonly<Record<string, string>>,
  args: readonly string[],
): Promise<Readonly<Progress>> {
  const logFile = join(launcher.directory, ENTRIES.log);
  await rm(logFile, { force: true });
  await writeFile(logFile, '', { flag: 'wx', mode: 0o600 });

  const byDescriptor = launcher.account !== undefined && hasDescriptorFolder();
  const pathArgs = Object.entries(paths).map(([option, path], index) => {
    const descriptorPath = `${DESCRIPTOR_FOLDER}/${FIRST_INHERITED_DESCRIPTOR + index}`;
    return option + (byDescriptor ? descriptorPath : path);
  });

  return launcher.watchdog.run({
    file: join(launcher.bin, program),
    args: [...pathArgs, ...args],
    env: ENVIRONMENT,
    account: launcher.account,
    logFile,
    inherited: byDescriptor ? Object.values(paths) : [],
  });
}

export async function readLogTail(launcher: Launcher): Promise<string> {
  const log = await open(join(launcher.directory, ENTRIES.log));
  try {
    const { size } = await log.stat();
    const position = Math.max(0, size - LOG_TAIL_BYTES);
    const { buffer, bytesRead } = await log.read({ buffer: Buffer.alloc(LOG_TAIL_BYTES), position });
    const lines = buffer.toString('utf8', 0, bytesRead).trim().split('\n');
    return lines.slice(-LOG_TAIL_LINES).join('\n');
  } finally {
    await log.close();
  }
}

export function launchFailure(launcher: Launcher, cause: string, logTail: string): MatchtreeError {
  return new MatchtreeError(
    'failure',
    `Embedded Postgres in "${launcher.directory}" ${cause}. Mend what its log reports, and run again:\n` +
      logTail,
  );
}
