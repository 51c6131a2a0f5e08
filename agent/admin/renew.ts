import { DAY_MS, hostNamesOf } from '../../core/runtime/certificates/checks.js';
import { badInput } from '../../core/runtime/errors.js';
import { replaceFile } from '../../core/runtime/files/private-folder.js';
import { SiteFile } from '../config/site-file.js';
import { NAME_BEHIND_IP, publicAddressOf, readCertificates } from '../config/site-tls.js';
import { WatchedFiles } from '../config/watched-files.js';
import { AUTHORITY_DAYS, readAuthority } from './site-authority.js';

export interface Renewed {
  readonly expiry: Date;
  /** Cards hold the authority's old certificate, so each partner needs a new card by this day. */
  readonly oldAuthorityExpiry: Date | undefined;
}

/** The keys stay, so a running agent never sees a certificate without its key, and cards stay good. */
export async function renewAgent(directory: string, days: number): Promise<Renewed> {
  const site = SiteFile.read(directory, new WatchedFiles().read, (file) => {
    const { written } = file;
    const certificates = readCertificates(file);
    const remedy = 'Get a new one from your PKI, and put it in place of the old.';
    const authority = certificates && readAuthority(file, certificates, remedy);
    const host = file.attempt(['listen'], () => publicAddressOf(written).host);
    if (certificates === undefined || authority === undefined || host === undefined) {
      return undefined;
    }
    const path = file.pathOf(written.tls.certificate);
    if (certificates.issuers[0] !== certificates.authority) {
      throw badInput(`${path} is not from this site's own authority. ${remedy}`);
    }
    const authorityPath = file.pathOf(written.tls.authority?.certificate ?? '');
    return { name: written.site, old: certificates.agent[0], authority, host, path, authorityPath };
  });

  const expiry = new Date(Date.now() + days * DAY_MS);
  const outlivesAuthority = expiry > site.authority.expiry;
  if (outlivesAuthority) {
    const extended = await site.authority.extended(Math.max(days, AUTHORITY_DAYS));
    await replaceFile(site.authorityPath, extended.certificate);
  }
  // Earlier cards may know the agent by an earlier name.
  const hosts = new Set([NAME_BEHIND_IP, site.host, ...hostNamesOf(site.old)]);
  await replaceFile(
    site.path,
    await site.authority.issueToAgent(site.old.publicKey, site.name, [...hosts], days),
  );
  return { expiry, oldAuthorityExpiry: outlivesAuthority ? site.authority.expiry : undefined };
}
