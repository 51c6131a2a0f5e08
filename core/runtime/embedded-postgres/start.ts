import { tmpdir } from 'node:os';
import { resolve } from 'node:path';

import { badInput, MatchtreeError, messageOf, systemCodeOf } from '../errors.js';
import { makeFolder } from '../files/user-files.js';
import { chooseAccount } from './account.js';
import { findPostgresPackage, prepareBinaries } from './binaries.js';
import { claimDataDirectory } from './claim.js';
import { ensureCluster, SUPERUSER } from './cluster.js';
import { inspectDataDirectory } from './data-directory.js';
import { LOOPBACK } from './free-port.js';
import { startServer } from './server.js';
import { settingArguments } from './settings.js';
import { Watchdog } from './watchdog.js';

export interface EmbeddedPostgresOptions {
  /**
   * Keeps the cluster here across runs. Without it, a temporary cluster is made and removed on stop (and
   * after a crash).
   */
  readonly dataDirectory?: string;
  /** Extra server settings, e.g. `{ shared_buffers: '1GB' }`. */
  readonly settings?: Readonly<Record<string, string>>;
}

export interface EmbeddedPostgres {
  /** Connects as the superuser to the database `postgres`, on a loopback port. */
  readonly url: string;
  readonly pid: number;
  /** Resolves once the server has gone. May be called more than once. */
  stop(): Promise<void>;
}

/** Starts a private Postgres server. It does not keep this process alive, and stops when this process ends. */
export async function startEmbeddedPostgres(
  options: EmbeddedPostgresOptions = {},
): Promise<EmbeddedPostgres> {
  const { dataDirectory } = options;
  if (dataDirectory === '') {
    throw badInput('The data directory is named by an empty string. Give a path, or leave it out.');
  }
  const durable = dataDirectory !== undefined;
  const settings = settingArguments(options.settings ?? {}, durable);
  const postgresPackage = await findPostgresPackage();

  const watchdog = new Watchdog();
  let releaseClaim: (() => Promise<void>) | undefined;
  let stopping: Promise<void> | undefined;
  const stop = (): Promise<void> => (stopping ??= watchdog.close().finally(() => releaseClaim?.()));

  try {
    const directory = durable
      ? resolve(dataDirectory)
      : await watchdog.makeTemporaryFolder(tmpdir(), 'matchtree-postgres');
    await makeFolder(directory, 0o700);

    const clusterOwner = await inspectDataDirectory(directory, postgresPackage.majorVersion);
    if (durable) {
      releaseClaim = await claimDataDirectory(directory);
    }

    const account = await chooseAccount(clusterOwner);
    const bin = await prepareBinaries(postgresPackage, account, watchdog);
    const launcher = { watchdog, account, bin, directory, durable };
    const password = await ensureCluster(launcher);
    const { pid, port } = await startServer(launcher, settings);

    watchdog.unref();
    const url = `postgres://${SUPERUSER}:${encodeURIComponent(password)}@${LOOPBACK}:${port}/postgres`;
    return { url, pid, stop };
  } catch (error) {
    await stop();
    throw explain(error, dataDirectory);
  }
}

/** Gives an error of the operating system a place and a remedy. */
function explain(error: unknown, dataDirectory: string | undefined): unknown {
  if (error instanceof MatchtreeError || systemCodeOf(error) === undefined) {
    return error;
  }
  if (dataDirectory === undefined) {
    return new MatchtreeError(
      'failure',
      `Embedded Postgres cannot work in the temporary folder "${tmpdir()}": ${messageOf(error)}. ` +
        'Set TMPDIR to a folder that you can write to.',
      { cause: error },
    );
  }
  return badInput(
    `Data directory "${resolve(dataDirectory)}" cannot be used: ${messageOf(error)}. ` +
      'Choose a directory on a local disk that you can write to.',
    error,
  );
}
