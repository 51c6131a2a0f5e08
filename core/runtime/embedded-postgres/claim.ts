import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { badInput, systemCodeOf } from '../errors.js';
import { DESCRIPTOR_FOLDER, hasDescriptorFolder } from './account.js';
import { ENTRIES } from './data-directory.js';

/** Two runs that start together see each other and both step back, so each tries again after a pause. */
const ATTEMPTS = 8;
const LONGEST_PAUSE_MS = 150;

/** The shortest limit on a socket's path, which is that of macOS. */
const LONGEST_SOCKET_PATH_BYTES = 103;

/**
 * Takes a data directory for this run alone, and gives the function that releases it.
 *
 * A claim is a listening socket in the directory. Unlike a recorded process id, it lapses the moment that
 * its owner dies, and means the same after a reboot or from another container. A run makes its claim before
 * it looks for others, so of any two runs at least one sees the other.
 */
export async function claimDataDirectory(directory: string): Promise<() => Promise<void>> {
  const descriptor = openSync(directory, 'r');
  try {
    const shortPath = hasDescriptorFolder() ? `${DESCRIPTOR_FOLDER}/${descriptor}` : directory;
    for (let attempt = 0; attempt < ATTEMPTS; attempt += 1) {
      const claim = await tryClaim(shortPath);
      if (claim !== undefined) {
        return async () => {
          await withdraw(claim);
          closeSync(descriptor);
        };
      }
      await sleep(randomInt(LONGEST_PAUSE_MS));
    }
    throw badInput(
      `Data directory "${directory}" is in use by another run of Matchtree. ` +
        'Stop that run, or choose another directory.',
    );
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

async function tryClaim(directory: string): Promise<Server | undefined> {
  const name = ENTRIES.claimPrefix + randomBytes(4).toString('hex');
  const path = join(directory, name);
  if (Buffer.byteLength(path) > LONGEST_SOCKET_PATH_BYTES) {
    throw badInput(
      `Data directory "${directory}" has too long a path for this system to lock it. ` +
        'Choose a shorter one, or name it through a symbolic link.',
    );
  }

  const claim = createServer((socket) => socket.destroy()).unref();
  // Writable by all, so that a run of another user can tell whether it has lapsed.
  await once(claim.listen({ path, writableAll: true, exclusive: true }), 'listening');

  let isAlone = false;
  try {
    isAlone = await isOnlyClaim(directory, name);
    return isAlone ? claim : undefined;
  } finally {
    if (!isAlone) {
      await withdraw(claim);
    }
  }
}

async function isOnlyClaim(directory: string, ownName: string): Promise<boolean> {
  const names = await readdir(directory);
  const rivals = names.filter((name) => name.startsWith(ENTRIES.claimPrefix) && name !== ownName);
  for (const rival of rivals) {
    if (await isHeld(join(directory, rival))) {
      return false;
    }
    await rm(join(directory, rival), { force: true });
  }
  // A rival may have taken ours for lapsed in the instant before it began to listen.
  return names.includes(ownName);
}

async function isHeld(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    const code = systemCodeOf(error);
    return code !== 'ECONNREFUSED' && code !== 'ENOENT';
  } finally {
    socket.destroy();
  }
}

async function withdraw(claim: Server): Promise<void> {
  await once(claim.close(), 'close');
}
