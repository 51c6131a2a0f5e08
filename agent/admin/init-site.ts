import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { badInput, MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { createPrivateFolder } from '../../core/runtime/files/private-folder.js';
import { readSecret, type Secret } from '../../core/runtime/files/secret.js';
import type { SiteFolder } from '../config/load-config.js';
import { isPostgresUrl, SITE_FILE, URL_FORM } from '../config/site-file.js';
import { WatchedFiles } from '../config/watched-files.js';
import { uninstall } from '../index/housekeeping/uninstall.js';
import { Indexes, type IndexesOptions, type IndexStatus } from '../index/indexes.js';
import { proposeDataset } from '../mapping/proposal/propose.js';
import { indexRequestsOf } from '../settings.js';
import { hasAuditLog } from '../store/schema.js';
import { draftSite, type SiteChoices } from './draft-site.js';
import { reachDatabase } from './reach-database.js';

export interface InitOptions
  extends SiteChoices, Pick<IndexesOptions, 'log' | 'onUnreadable' | 'onProgress'> {
  readonly table: string;
  readonly entity?: string;
  readonly key?: string[];
  /** Called when the build begins. Its signal gives the build up, and undoes it. */
  readonly interruptions: () => AbortSignal;
}

export interface NewSite {
  readonly site: SiteFolder;
  readonly notes: readonly string[];
  readonly indexes: IndexStatus[];
}

/** Makes the folder and the index, or neither. */
export async function initSite(directory: string, options: InitOptions): Promise<NewSite> {
  if (existsSync(join(directory, SITE_FILE))) {
    throw badInput(
      `${directory} is a site already, and is never overwritten. To publish another table, add it to "datasets" in its ${SITE_FILE}.`,
    );
  }
  const databaseUrl = urlOf(options.database, '--database');
  if (await reachDatabase(databaseUrl, '--database', hasAuditLog)) {
    throw badInput(
      `--database has an agent's index and audit log already, and holds only one site's. Add the table to "datasets" in that site's ${SITE_FILE}, or run "matchtree agent uninstall" on it. If its folder is lost, save the table matchtree.audit and run DROP SCHEMA matchtree CASCADE.`,
    );
  }
  const sourceUrl = options.source === undefined ? databaseUrl : urlOf(options.source, '--source');
  const proposal = await reachDatabase(
    sourceUrl,
    options.source === undefined ? '--database' : '--source',
    (connection) => proposeDataset(connection, options.table, { entity: options.entity, key: options.key }),
  );
  const { files, site } = await draftSite(directory, options, proposal);

  const built: { indexes?: IndexStatus[] } = {};
  try {
    await createPrivateFolder(directory, files, async () => {
      built.indexes = [];
      built.indexes = await buildIndexes(site, options);
    });
  } catch (error) {
    if (built.indexes !== undefined) {
      await uninstall(databaseUrl).catch((failure: unknown) =>
        options.log(
          `The unfinished index could not be removed (${messageOf(failure)}). Run DROP SCHEMA matchtree CASCADE.`,
        ),
      );
    }
    throw error;
  }
  return { site, notes: proposal.notes, indexes: built.indexes ?? [] };
}

function urlOf(secret: Secret, flag: string): string {
  let url: string;
  try {
    url = readSecret(secret, new WatchedFiles().read);
  } catch (error) {
    throw badInput(`${flag}: ${messageOf(error)}`, error);
  }
  if (!isPostgresUrl(url)) {
    throw badInput(`${flag} is not a Postgres URL. ${URL_FORM}`);
  }
  return url;
}

async function buildIndexes(site: SiteFolder, options: InitOptions): Promise<IndexStatus[]> {
  const { log, onUnreadable, onProgress } = options;
  const interrupted = once(options.interruptions(), 'abort');
  const indexes = await Indexes.start({
    databaseUrl: site.databaseUrl,
    streams: 1,
    statementTimeoutMs: site.timeLimits.totalMs,
    log,
    onUnreadable,
    onProgress,
  });
  try {
    await Promise.race([
      indexes.want(indexRequestsOf(site.settings)).then(() => indexes.built()),
      interrupted.then(() => Promise.reject(new MatchtreeError('failure', 'Interrupted. No site was made.'))),
    ]);
    return indexes.status();
  } finally {
    await indexes.stop();
  }
}
