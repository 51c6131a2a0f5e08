import { createPublicKey, randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { Authority, generateKey } from '../../core/runtime/certificates/authority.js';
import { privateKeyPem } from '../../core/runtime/certificates/pem.js';
import type { NewFile } from '../../core/runtime/files/private-folder.js';
import { holdsPassword, type Secret } from '../../core/runtime/files/secret.js';
import { readSite, type SiteFolder } from '../config/load-config.js';
import { SITE_FILE } from '../config/site-file.js';
import { SITE_VERSION, type WrittenSite } from '../config/site-schema.js';
import { NAME_BEHIND_IP, publicAddressOf } from '../config/site-tls.js';
import { WatchedFiles } from '../config/watched-files.js';
import { USUAL_LIMITS } from '../limits.js';
import type { Proposal } from '../mapping/proposal/propose.js';
import { defaultRole } from '../policy/default-role.js';
import { DEFAULT_ROLE } from './grant.js';
import { AUTHORITY_DAYS } from './site-authority.js';
import { formatSiteFile } from './site-template.js';

const AUDIT_KEY_BYTES = 32;

export interface SiteChoices {
  readonly name: string;
  readonly listen: string;
  readonly address?: string;
  readonly database: Secret;
  readonly source?: Secret;
  readonly pollSeconds?: number;
  readonly days: number;
}

export interface Draft {
  /** agent.yaml comes last, since it is what makes a folder a site. */
  readonly files: readonly NewFile[];
  /** What the folder will hold. */
  readonly site: SiteFolder;
}

/** A new site's files, in memory. */
export async function draftSite(directory: string, choices: SiteChoices, proposal: Proposal): Promise<Draft> {
  const { name, listen, address, database, source, pollSeconds } = choices;
  const files: NewFile[] = [];
  const add = (fileName: string, text: string, isSecret: boolean): string => {
    files.push({ name: fileName, text, isSecret });
    return fileName;
  };
  const keep = (secret: Secret, fileName: string): Secret => {
    if (typeof secret === 'string') {
      return holdsPassword(secret) ? { file: add(fileName, `${secret}\n`, true) } : secret;
    }
    return 'file' in secret ? { file: resolve(secret.file) } : secret;
  };

  const authority = await Authority.create(name, AUTHORITY_DAYS);
  const key = generateKey();
  const hosts = [NAME_BEHIND_IP, publicAddressOf(choices).host];
  const certificate = await authority.issueToAgent(createPublicKey(key), name, hosts, choices.days);

  const dataset = {
    ...(source !== undefined && { source: keep(source, 'source.url') }),
    ...(pollSeconds !== undefined && { pollSeconds }),
    ...proposal.written,
  };
  const withoutPolicy: WrittenSite = {
    version: SITE_VERSION,
    site: name,
    listen,
    ...(address !== undefined && { address }),
    database: keep(database, 'database.url'),
    auditKey: { file: add('audit.key', `${randomBytes(AUDIT_KEY_BYTES).toString('hex')}\n`, true) },
    tls: {
      certificate: add('agent.pem', certificate, false),
      key: add('agent.key', privateKeyPem(key), true),
      authority: {
        certificate: add('authority.pem', authority.certificate, false),
        key: add('authority.key', authority.privateKey, true),
      },
    },
    limits: USUAL_LIMITS,
    operations: { logLevel: 'info' },
    ...(proposal.entities !== undefined && { entities: proposal.entities }),
    datasets: { [proposal.name]: dataset },
  };

  const siteFile = (written: WrittenSite): NewFile => ({
    name: SITE_FILE,
    text: formatSiteFile(written),
    isSecret: false,
  });
  const { datasets } = readDraft(directory, [...files, siteFile(withoutPolicy)]).settings;
  files.push(siteFile({ ...withoutPolicy, roles: { [DEFAULT_ROLE]: defaultRole(datasets) }, partners: {} }));
  return { files, site: readDraft(directory, files) };
}

function readDraft(directory: string, files: readonly NewFile[]): SiteFolder {
  const onDisk = new WatchedFiles();
  return readSite(
    directory,
    (path) => files.find(({ name }) => join(directory, name) === path)?.text ?? onDisk.read(path),
  );
}
