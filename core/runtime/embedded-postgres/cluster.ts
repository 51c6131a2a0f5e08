import { randomBytes } from 'node:crypto';
import { constants, existsSync } from 'node:fs';
import { chmod, mkdir, open, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { badInput, MatchtreeError } from '../errors.js';
import { canEnter, handOver, hasDescriptorFolder } from './account.js';
import { ENTRIES } from './data-directory.js';
import { launch, type Launcher, launchFailure, readLogTail } from './launcher.js';
import { POLL_MS, SUCCESS } from './watchdog.js';

export const SUPERUSER = 'postgres';

/** initdb takes about a second: only a stalled disk comes near this. */
const INITDB_LIMIT_MS = 300_000;

const INITDB_ARGS = [
  `--username=${SUPERUSER}`,
  '--auth=scram-sha-256',
  '--encoding=UTF8',
  '--locale=C',
  '--locale-provider=builtin',
  '--builtin-locale=C.UTF-8',
  '--set=dynamic_shared_memory_type=mmap',
  '--no-instructions',
];

/** Makes the directory's cluster unless it has one, and gives the superuser's password. */
export async function ensureCluster(launcher: Launcher): Promise<string> {
  const { directory, account } = launcher;
  const cluster = join(directory, ENTRIES.cluster);
  await requireReachable(launcher);

  if (existsSync(cluster)) {
    // A copy or a restored backup may have come with the wrong owner or mode.
    await handOver(cluster, account);
    await chmod(cluster, 0o700);
  } else {
    await removeDrafts(directory);
    await createCluster(launcher);
  }

  const flag = constants.O_RDONLY | constants.O_NOFOLLOW;
  const password = await readFile(join(directory, ENTRIES.password), { encoding: 'utf8', flag });
  return password.trim();
}

/** Where descriptors have no paths, the account has to walk down to the cluster like anyone else. */
async function requireReachable({ account, directory, durable }: Launcher): Promise<void> {
  if (account === undefined || hasDescriptorFolder()) {
    return;
  }
  if (!durable) {
    await chmod(directory, 0o711);
  }
  if (!(await canEnter(account, directory))) {
    throw badInput(
      `Embedded Postgres cannot run as root, and uid ${account.uid}, which runs it instead, cannot enter ` +
        `"${directory}". Run Matchtree as a plain user, or allow that folder and those above it to be ` +
        'entered (chmod o+x).',
    );
  }
}

async function removeDrafts(directory: string): Promise<void> {
  const names = await readdir(directory);
  for (const draft of names.filter((name) => name.startsWith(ENTRIES.draftPrefix))) {
    // The initdb of a killed run may be writing there for a moment yet.
    await rm(join(directory, draft), { recursive: true, force: true, maxRetries: 10 });
  }
}

async function createCluster(launcher: Launcher): Promise<void> {
  const { directory, account, durable } = launcher;
  requireNamedUser();

  const passwordFile = join(directory, ENTRIES.password);
  await rm(passwordFile, { force: true });
  await writeFile(passwordFile, randomBytes(24).toString('hex'), { flag: 'wx', mode: 0o600, flush: durable });
  await handOver(passwordFile, account);

  const draft = join(directory, ENTRIES.draftPrefix + randomBytes(4).toString('hex'));
  await mkdir(draft, { mode: 0o700 });
  await handOver(draft, account);

  const paths = { '--pgdata=': draft, '--pwfile=': passwordFile };
  const initdb = await launch(launcher, 'initdb', paths, [...INITDB_ARGS, ...(durable ? [] : ['--no-sync'])]);
  const deadline = performance.now() + INITDB_LIMIT_MS;
  while (initdb.ending === undefined && performance.now() < deadline) {
    await sleep(POLL_MS);
  }
  if (initdb.ending !== SUCCESS) {
    const ending = initdb.ending ?? `still running after ${INITDB_LIMIT_MS / 1000} s`;
    throw launchFailure(launcher, `could not be set up (initdb: ${ending})`, await readLogTail(launcher));
  }

  await rename(draft, join(directory, ENTRIES.cluster));
  if (durable) {
    await flushFolder(directory);
  }
}

function requireNamedUser(): void {
  try {
    userInfo();
  } catch (cause) {
    throw new MatchtreeError(
      'failure',
      `Embedded Postgres cannot be set up by uid ${String(process.geteuid?.())}, which has no user name ` +
        'on this machine. Run as a user listed in /etc/passwd, or as root.',
      { cause },
    );
  }
}

async function flushFolder(path: string): Promise<void> {
  const folder = await open(path);
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
