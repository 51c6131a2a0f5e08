import { open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { exportAudit } from '../audit/read-log.js';
import { SITE_FILE, SiteFile } from '../config/site-file.js';
import { WatchedFiles } from '../config/watched-files.js';
import { uninstall } from '../index/housekeeping/uninstall.js';
import { hasAuditLog } from '../store/schema.js';
import { reachDatabase } from './reach-database.js';

export interface Uninstalled {
  /** Undefined if the database had no audit log. */
  readonly exported: { readonly path: string; readonly entries: number } | undefined;
  readonly removed: readonly string[];
}

/** Removes nothing until the audit log is safely in the folder. It needs no key or certificate. */
export async function uninstallSite(directory: string): Promise<Uninstalled> {
  const url = SiteFile.read(directory, new WatchedFiles().read, (file) =>
    file.databaseUrl(['database'], file.written.database),
  );
  const hasLog = await reachDatabase(url, `${join(directory, SITE_FILE)}: "database"`, hasAuditLog);
  const exported = hasLog ? await saveAuditLog(url, directory) : undefined;
  return { exported, removed: await uninstall(url) };
}

async function saveAuditLog(url: string, directory: string): Promise<Uninstalled['exported']> {
  const path = join(directory, `audit-${new Date().toISOString().replace(/[-:.]/g, '')}.jsonl`);
  try {
    const file = await open(path, 'wx', 0o600);
    try {
      const entries = await exportAudit(url, (text) => file.writeFile(text));
      await file.sync();
      return { path, entries };
    } catch (error) {
      await rm(path);
      throw error;
    } finally {
      await file.close();
    }
  } catch (error) {
    const message = `The audit log cannot be saved to ${path} (${messageOf(error)}), so nothing was removed.`;
    throw new MatchtreeError('failure', message, { cause: error });
  }
}
