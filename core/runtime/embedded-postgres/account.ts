import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { lchown, lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';

import { MatchtreeError } from '../errors.js';

const runFile = promisify(execFile);

/** Whom Postgres runs as when we are root, which it refuses to be. `undefined` means the present user. */
export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** Linux names each open descriptor here, and a path through that name skips the folders above its target. */
export const DESCRIPTOR_FOLDER = '/proc/self/fd';

export function hasDescriptorFolder(): boolean {
  return existsSync(DESCRIPTOR_FOLDER);
}

export function isRoot(): boolean {
  return process.geteuid?.() === 0;
}

/** Root runs a user's cluster as that user, so that it stays theirs, and any other as `nobody`. */
export async function chooseAccount(clusterOwner: Account | undefined): Promise<Account | undefined> {
  if (!isRoot()) {
    return undefined;
  }
  if (clusterOwner !== undefined && clusterOwner.uid !== 0) {
    return clusterOwner;
  }
  try {
    const [uid, gid] = await Promise.all([idOfNobody('-u'), idOfNobody('-g')]);
    return { uid, gid };
  } catch (cause) {
    throw new MatchtreeError(
      'failure',
      'Embedded Postgres cannot run as root, and this machine has no user "nobody" to run it as. ' +
        'Run Matchtree as a plain user.',
      { cause },
    );
  }
}

async function idOfNobody(flag: '-u' | '-g'): Promise<number> {
  const { stdout } = await runFile('id', [flag, 'nobody'], { env: { PATH: '/usr/bin:/bin' } });
  // macOS gives -2 in its unsigned form, and Node takes only the signed one.
  return Number(stdout) | 0;
}

/** Runs a short command as the account, and throws if it fails. */
export async function runAs(account: Account | undefined, file: string, args: string[]): Promise<void> {
  await runFile(file, args, { ...account, cwd: '/', env: {} });
}

export async function canEnter(account: Account | undefined, folder: string): Promise<boolean> {
  try {
    await runAs(account, '/bin/sh', ['-c', 'cd "$0"', folder]);
    return true;
  } catch {
    return false;
  }
}

/** Gives the account a file or a folder with its contents. A folder goes last, so a cut-off run is redone. */
export async function handOver(path: string, account: Account | undefined): Promise<void> {
  if (account === undefined) {
    return;
  }
  const status = await lstat(path);
  if (status.uid === account.uid) {
    return;
  }
  if (status.isDirectory()) {
    for (const name of await readdir(path)) {
      await handOver(join(path, name), account);
    }
  }
  await lchown(path, account.uid, account.gid);
}
