import { existsSync } from 'node:fs';
import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

import { badInput } from '../errors.js';
import { type Account, isRoot } from './account.js';

/**
 * What a data directory holds. The cluster is a folder within it, so that the directory's own owner and
 * mode never need to change.
 */
export const ENTRIES = {
  /** Appears by a rename, and so only ever complete. */
  cluster: 'matchtree-cluster',
  password: 'matchtree-password',
  log: 'matchtree-postgres.log',
  draftPrefix: 'matchtree-initdb-',
  claimPrefix: 'matchtree-claim-',
} as const;

const OWN_ENTRY = /^matchtree-(cluster|password|postgres\.log|(initdb|claim)-[0-9a-f]{8})$/;

/** Put there by the system, in a folder that its user would call empty. */
const SYSTEM_ENTRIES = new Set(['lost+found', '.DS_Store']);

/** Refuses a directory that we cannot use, changing nothing. Gives the owner of its cluster, if it has one. */
export async function inspectDataDirectory(
  directory: string,
  majorVersion: string,
): Promise<Account | undefined> {
  const names = await readdir(directory);
  if (names.includes(ENTRIES.cluster)) {
    return inspectCluster(directory, majorVersion);
  }

  if (names.includes('PG_VERSION')) {
    throw badInput(
      `Data directory "${directory}" holds a Postgres ${await readVersion(directory)} cluster that ` +
        'Matchtree did not make. Choose a new or empty directory.',
    );
  }
  const unrelated = names.find((name) => !OWN_ENTRY.test(name) && !SYSTEM_ENTRIES.has(name));
  if (unrelated !== undefined) {
    throw badInput(
      `Data directory "${directory}" holds unrelated files, such as "${unrelated}". ` +
        'Choose a new or empty directory.',
    );
  }
  return undefined;
}

async function inspectCluster(directory: string, majorVersion: string): Promise<Account> {
  const cluster = join(directory, ENTRIES.cluster);
  const { uid, gid } = await lstat(cluster);
  if (!isRoot() && uid !== process.geteuid?.()) {
    throw badInput(
      `Data directory "${directory}" holds a cluster of another user (uid ${uid}). ` +
        'Run as the user who made it, or take it over with chown -R.',
    );
  }

  for (const file of [join(ENTRIES.cluster, 'PG_VERSION'), ENTRIES.password]) {
    if (!existsSync(join(directory, file))) {
      throw badInput(
        `Data directory "${directory}" has lost its file "${file}". ` +
          'Restore it from a backup, or choose a new directory.',
      );
    }
  }

  const version = await readVersion(cluster);
  if (version !== majorVersion) {
    throw badInput(
      `Data directory "${directory}" was made by Postgres ${version}, and this Matchtree embeds Postgres ` +
        `${majorVersion}. Open it with the Matchtree release that made it, or choose a new directory.`,
    );
  }
  return { uid, gid };
}

async function readVersion(cluster: string): Promise<string> {
  const text = await readFile(join(cluster, 'PG_VERSION'), 'utf8');
  return text.trim();
}
