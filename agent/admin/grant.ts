import type { X509Certificate } from 'node:crypto';
import type { Authority } from '../../core/runtime/certificates/authority.js';
import {
  dayOf,
  expiryOf,
  isInDate,
  isUsableBy,
  lifetimeOf,
  pathToRoot,
} from '../../core/runtime/certificates/checks.js';
import { keyFingerprint } from '../../core/runtime/certificates/key-fingerprint.js';
import { certificatesPem, type Chain, parseCertificates } from '../../core/runtime/certificates/pem.js';
import type { Applicant } from '../../core/runtime/certificates/request.js';
import { CARD_VERSION, type SiteCard } from '../../core/runtime/certificates/site-card.js';
import { badInput } from '../../core/runtime/errors.js';
import { isOrganisationName, isSameName, NAME_FORM } from '../../core/runtime/organisation-name.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { SiteFile } from '../config/site-file.js';
import type { WrittenSite } from '../config/site-schema.js';
import {
  publicAddressOf,
  readCertificates,
  serverNameFor,
  type SiteCertificates,
} from '../config/site-tls.js';
import { editSiteFile, partnerIn } from './edit-site-file.js';
import { readAuthority } from './site-authority.js';

export const DEFAULT_ROLE = 'default';

type WrittenPartners = NonNullable<WrittenSite['partners']>;

export interface GrantOptions {
  readonly name?: string;
  readonly role?: string;
  readonly days: number;
  readonly replaceKey?: boolean;
}

export interface Granted {
  readonly card: SiteCard;
  readonly role: string;
  readonly expires: string;
  readonly change: 'added' | 'renewed' | 'rekeyed';
  /** When the partner had been revoked, if this grant ends that. */
  readonly wasRevoked: string | undefined;
}

/** Lets the applicant's key in, as a partner in agent.yaml, and makes its card. */
export function grantPartner(
  directory: string,
  applicant: Applicant,
  options: GrantOptions,
): Promise<Granted> {
  return editSiteFile(directory, async ({ document, readFile }) => {
    const { written, certificates, authority, location } = SiteFile.read(directory, readFile, (file) =>
      readGrantor(file, applicant),
    );
    const partners = written.partners ?? {};
    const partnerKey = keyFingerprint(applicant.publicKey);
    const name = chooseName(partners, partnerKey, applicant, options);
    const known = Object.hasOwn(partners, name) ? partners[name] : undefined;
    const role = checkedRole(written, options.role ?? known?.role ?? DEFAULT_ROLE);

    const certificate = await authority?.issueToPartner(applicant.publicKey, name, options.days);
    const chain = applicant.chain ?? parseCertificates(certificate ?? '', 'The new certificate');
    const expires = checkedExpiry(chain, certificates.trusted);

    const hasKey = known?.keys?.includes(partnerKey) === true;
    const partner = partnerIn(document, name);
    partner.set('role', role);
    if (!hasKey || options.replaceKey === true) {
      partner.set('keys', document.createNode([partnerKey], { flow: true }));
    }
    partner.set('expires', expires);
    partner.delete('revoked');
    // An invalid file would make a running agent refuse everyone.
    SiteFile.read(directory, readFile, (file) => file.published({ withSecrets: false }));

    const card = {
      version: CARD_VERSION,
      site: written.site,
      ...location,
      partner: name,
      partnerKey,
      authority: certificatesPem(certificates.issuers),
      ...(certificate !== undefined && { certificate }),
    };
    const change = known === undefined ? 'added' : hasKey ? 'renewed' : 'rekeyed';
    return { card, role, expires, change, wasRevoked: known?.revoked };
  });
}

interface Grantor {
  readonly written: WrittenSite;
  readonly certificates: SiteCertificates;
  /** Undefined if the applicant has a certificate already. */
  readonly authority: Authority | undefined;
  readonly location: Pick<SiteCard, 'address' | 'serverName'>;
}

function readGrantor(file: SiteFile, applicant: Applicant): Grantor | undefined {
  const { written } = file;
  file.published({ withSecrets: false });
  const certificates = readCertificates(file);
  if (certificates === undefined) {
    return undefined;
  }
  const otherwise = "Have the request signed by a PKI that you trust, and grant the partner's certificate.";
  const authority = applicant.chain === undefined ? readAuthority(file, certificates, otherwise) : undefined;
  const location = file.attempt([written.address === undefined ? 'listen' : 'address'], () => {
    const { address, host } = publicAddressOf(written);
    return { address, serverName: serverNameFor(host, certificates.agent[0]) };
  });
  return location && { written, certificates, authority, location };
}

/** A key keeps the name that it has, whatever its request says, and cannot take another partner's unasked. */
function chooseName(
  partners: WrittenPartners,
  key: string,
  applicant: Applicant,
  options: GrantOptions,
): string {
  const entries = Object.entries(partners);
  const [holder] = entries.find(([, { keys }]) => keys?.includes(key)) ?? [];
  if (holder !== undefined) {
    if (options.name !== undefined && !isSameName(options.name, holder)) {
      throw badInput(`This key belongs to partner "${holder}" already. Leave out --name to renew it.`);
    }
    return holder;
  }

  const name = (options.name ?? applicant.name ?? '').normalize('NFC');
  if (!isOrganisationName(name)) {
    const place = options.name === undefined ? "The partner's own name for itself" : '--name';
    throw badInput(`${place} is not a usable name. Give one with --name. ${NAME_FORM}`);
  }
  const [namesake] = entries.find(([other]) => isSameName(other, name)) ?? [];
  const [vouchedFor] = entries.find(([, { commonNames }]) => commonNames?.includes(name)) ?? [];
  if (vouchedFor !== undefined && vouchedFor !== namesake) {
    throw badInput(
      `A certificate named "${name}" would pass for partner "${vouchedFor}". Give another --name.`,
    );
  }
  if (namesake !== undefined && options.replaceKey !== true) {
    throw badInput(
      `Partner "${namesake}" exists, with another key. If it confirms that ${key} is its new key, add --replace-key. If this is someone else, give another --name.`,
    );
  }
  return namesake ?? name;
}

function checkedRole({ roles = {} }: WrittenSite, role: string): string {
  const names = Object.keys(roles);
  if (!names.includes(role)) {
    const remedy = names.length === 0 ? 'Add it under "roles".' : suggestion(role, names);
    throw badInput(`agent.yaml has no role "${role}" to give with --role. ${remedy}`);
  }
  return role;
}

/** The last day of a certificate that the agent would accept. */
function checkedExpiry(chain: Chain, trusted: readonly X509Certificate[]): string {
  const issuers = pathToRoot(chain, trusted);
  if (issuers === undefined) {
    throw badInput(
      `The partner's certificate does not chain to a root that this site trusts. List its root under "tls.trusted", or ask for its request.pem.`,
    );
  }
  if (!isUsableBy('partner', chain[0])) {
    throw badInput(
      "The partner's certificate is not for a client. Ask for one with the key usage clientAuth.",
    );
  }
  const path = [chain[0], ...issuers];
  const lifetime = lifetimeOf(path);
  if (!isInDate(lifetime)) {
    throw badInput(
      `The partner's certificate, or an authority above it, ${lifetime.text}. Renew that first.`,
    );
  }
  return dayOf(new Date(Math.min(...path.map((certificate) => expiryOf(certificate).getTime()))));
}
