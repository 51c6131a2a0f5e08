import { badInput } from '../../core/runtime/errors.js';
import { timeLimitsOf, USUAL_LIMITS } from '../limits.js';
import type { OperationsSettings } from '../operations/settings.js';
import type { TimeLimits } from '../server/watched-call.js';
import type { AgentSettings } from '../settings.js';
import { SiteFile } from './site-file.js';
import type { WrittenSite } from './site-schema.js';
import { readCertificates, readIdentity, type SiteCertificates } from './site-tls.js';
import { type ReadFile, WatchedFiles } from './watched-files.js';

/** Shorter, and whoever can edit the audit log could guess the key. */
const LEAST_AUDIT_KEY_CHARACTERS = 16;

/** A site's folder as it was at one moment. */
export interface SiteFolder {
  readonly directory: string;
  readonly written: WrittenSite;
  readonly certificates: SiteCertificates;
  readonly site: string;
  readonly databaseUrl: string;
  readonly listen: string;
  readonly auditKey: string;
  readonly settings: AgentSettings;
  readonly streams: number;
  readonly timeLimits: TimeLimits;
  readonly operations: OperationsSettings;
}

export interface SiteConfig extends SiteFolder {
  /** The folder as it is now. It is the same object while no file has changed, and throws while one is invalid. */
  readonly current: () => SiteFolder;
  /** The part of `current` that a running agent follows. */
  readonly reload: () => AgentSettings;
}

/** Writes nothing, so the folder may be read-only. */
export function loadSiteConfig(directory: string): Promise<SiteConfig> {
  return new Promise((resolve) => {
    const current = follow(directory);
    resolve({ ...current(), current, reload: () => current().settings });
  });
}

function follow(directory: string): () => SiteFolder {
  let files: WatchedFiles | undefined;
  let site: SiteFolder | undefined;
  let failure: unknown;
  return () => {
    if (files === undefined || files.haveChanged()) {
      files = new WatchedFiles();
      site = undefined;
      try {
        site = readSite(directory, files.read);
      } catch (error) {
        failure = error;
      }
    }
    if (site === undefined) {
      throw failure;
    }
    return site;
  };
}

export function readSite(directory: string, readFile: ReadFile): SiteFolder {
  return SiteFile.read(directory, readFile, (file) => {
    const { written } = file;
    const databaseUrl = file.databaseUrl(['database'], written.database);
    const auditKey = file.attempt(['auditKey'], () => readAuditKey(file));
    const certificates = readCertificates(file);
    const tls = readIdentity(file, certificates);
    const published = file.published({ withSecrets: true });
    if (auditKey === undefined || certificates === undefined || tls === undefined) {
      return undefined;
    }

    const limits = { ...USUAL_LIMITS, ...written.limits };
    return {
      directory,
      written,
      certificates,
      site: written.site,
      databaseUrl,
      listen: written.listen,
      auditKey,
      settings: { ...published, tls },
      streams: limits.streams,
      timeLimits: timeLimitsOf(limits),
      operations: written.operations ?? {},
    };
  });
}

function readAuditKey(file: SiteFile): string {
  const key = file.secret(file.written.auditKey);
  if (key.length < LEAST_AUDIT_KEY_CHARACTERS) {
    throw badInput(`it is too short. Use ${LEAST_AUDIT_KEY_CHARACTERS} random characters or more.`);
  }
  return key;
}
