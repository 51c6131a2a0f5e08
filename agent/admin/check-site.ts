import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { looseModeOf } from '../../core/runtime/files/private-folder.js';
import { holdsPassword, isSecret } from '../../core/runtime/files/secret.js';
import { expiryFindings } from '../config/expiry.js';
import { loadSiteConfig, type SiteConfig, type SiteFolder } from '../config/load-config.js';
import { SITE_FILE } from '../config/site-file.js';
import { publicAddressOf, serverNameFor } from '../config/site-tls.js';
import type { Finding } from '../finding.js';
import { checkDatabase } from '../index/check/check.js';
import { indexRequestsOf } from '../settings.js';

/** What is right and wrong with a site, the quick checks first. It changes nothing. */
export async function* checkSite(directory: string): AsyncGenerator<Finding> {
  let config: SiteConfig;
  try {
    config = await loadSiteConfig(directory);
  } catch (error) {
    if (!(error instanceof MatchtreeError)) {
      throw error;
    }
    yield* error.message
      .split('\n')
      .map((text): Finding => ({ subject: 'settings', level: 'problem', text }));
    return;
  }
  yield { subject: 'settings', level: 'ok', text: `${join(directory, SITE_FILE)} is valid.` };
  yield* await secretFindings(config);
  yield addressFinding(config);
  yield* expiryFindings(config);
  yield* await checkDatabase(config.databaseUrl, indexRequestsOf(config.settings));
}

async function secretFindings({ directory, written }: SiteFolder): Promise<Finding[]> {
  const subject = 'secrets';
  const { tls, database, auditKey, datasets, relations = {} } = written;
  const sources = [...Object.values(datasets), ...Object.values(relations)].map(({ source }) => source);
  const secrets = [database, auditKey, ...sources].filter(isSecret);
  const isInline = secrets.some(
    (secret) => typeof secret === 'string' && (secret === auditKey || holdsPassword(secret)),
  );
  const files = [
    tls.key,
    ...(tls.authority === undefined ? [] : [tls.authority.key]),
    ...secrets.flatMap((secret) => (typeof secret === 'object' && 'file' in secret ? [secret.file] : [])),
    ...(isInline ? [SITE_FILE] : []),
  ];

  const findings: Finding[] = [];
  const folderMode = await looseModeOf(directory);
  if (folderMode !== undefined) {
    const text = `${directory} has mode ${folderMode}, which lets other users in.`;
    findings.push({ subject, level: 'warning', text, remedy: `Run "chmod 700 ${directory}".` });
  }
  // The authority's key may be kept off the machine.
  const paths = files.map((file) => (isAbsolute(file) ? file : join(directory, file))).filter(existsSync);
  for (const path of new Set(paths)) {
    const mode = await looseModeOf(path);
    if (mode !== undefined) {
      const text = `${path} holds a secret, but has mode ${mode}.`;
      findings.push({ subject, level: 'problem', text, remedy: `Run "chmod 600 ${path}".` });
    }
  }
  return findings.length > 0 ? findings : [{ subject, level: 'ok', text: 'Only their owner may read them.' }];
}

function addressFinding({ written, certificates }: SiteFolder): Finding {
  const subject = 'address';
  try {
    const { address, host } = publicAddressOf(written);
    serverNameFor(host, certificates.agent[0]);
    return { subject, level: 'ok', text: `Partners call ${address}, and can verify the agent there.` };
  } catch (error) {
    return { subject, level: 'problem', text: `No card can be made: ${messageOf(error)}` };
  }
}
