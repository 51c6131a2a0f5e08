import type { KeyObject, X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { ADDRESS_FORM, isCallable, parseAddress } from '../../core/runtime/address.js';
import type { TlsIdentity } from '../../core/runtime/certificates/authority.js';
import { hostNamesOf, isUsableBy, pathToRoot } from '../../core/runtime/certificates/checks.js';
import {
  certificatesPem,
  type Chain,
  parseCertificates,
  parsePrivateKey,
  privateKeyPem,
} from '../../core/runtime/certificates/pem.js';
import { badInput } from '../../core/runtime/errors.js';
import type { YamlPath } from '../../core/runtime/files/yaml-document.js';
import type { SiteFile } from './site-file.js';
import type { WrittenSite } from './site-schema.js';

/** TLS cannot ask for a server by its IP address, so the agent's certificate has this name too. It resolves nowhere. */
export const NAME_BEHIND_IP = 'agent.matchtree.invalid';

/** The public half of a site's TLS settings. */
export interface SiteCertificates {
  readonly agent: Chain;
  /** The authorities above the agent's certificate, up to the root. */
  readonly issuers: readonly X509Certificate[];
  /** The site's own, unless it relies on the organisation's PKI alone. */
  readonly authority: X509Certificate | undefined;
  /** Every authority whose certificates may connect. */
  readonly trusted: readonly X509Certificate[];
}

export function readCertificates(file: SiteFile): SiteCertificates | undefined {
  const { tls } = file.written;
  const read = (path: YamlPath, written: string): Chain | undefined =>
    file.attempt(['tls', ...path], () => parseCertificates(file.textOf(written), file.pathOf(written)));

  const agent = read(['certificate'], tls.certificate);
  const own =
    tls.authority === undefined ? [] : read(['authority', 'certificate'], tls.authority.certificate);
  const bundles = [own, ...(tls.trusted ?? []).map((written, index) => read(['trusted', index], written))];
  if (agent === undefined || bundles.includes(undefined)) {
    return undefined;
  }

  const trusted = bundles.flatMap((bundle) => bundle ?? []);
  return file.attempt(['tls', 'certificate'], () => {
    const place = file.pathOf(tls.certificate);
    if (!isUsableBy('agent', agent[0])) {
      throw badInput(
        `${place} is not for a server. Use a certificate with the extended key usage serverAuth.`,
      );
    }
    const issuers = pathToRoot(agent, trusted);
    if (issuers === undefined) {
      throw badInput(
        `${place} does not chain to a trusted root. List the root under "tls.trusted", and put any intermediates after the certificate.`,
      );
    }
    return { agent, issuers, authority: own?.[0], trusted };
  });
}

/** Never reads the authority's key, which may be kept off the machine. */
export function readIdentity(
  file: SiteFile,
  certificates: SiteCertificates | undefined,
): TlsIdentity | undefined {
  const { key: written } = file.written.tls;
  const key = file.attempt(['tls', 'key'], () => readKey(file, written, certificates?.agent[0]));
  if (key === undefined || certificates === undefined) {
    return undefined;
  }
  return {
    certificate: certificatesPem(certificates.agent),
    privateKey: privateKeyPem(key),
    trusted: certificatesPem(certificates.trusted),
  };
}

export function readKey(
  file: SiteFile,
  written: string,
  certificate: X509Certificate | undefined,
): KeyObject {
  const key = parsePrivateKey(file.textOf(written), file.pathOf(written));
  if (certificate?.checkPrivateKey(key) === false) {
    throw badInput(
      `${file.pathOf(written)} is not the key of its certificate. Name a pair that belong together.`,
    );
  }
  return key;
}

/** Where partners call the agent. */
export function publicAddressOf({ address, listen }: Pick<WrittenSite, 'address' | 'listen'>): {
  address: string;
  host: string;
} {
  const parsed = parseAddress(address ?? listen);
  if (parsed === undefined || !isCallable(parsed)) {
    throw badInput(
      `partners cannot call ${listen}. Add "address", at which they reach the agent. ${ADDRESS_FORM}`,
    );
  }
  return { address: address ?? listen, host: parsed.host };
}

/** The name by which a partner that calls this host is to check the agent's certificate. */
export function serverNameFor(host: string, certificate: X509Certificate): string {
  const [firstName] = hostNamesOf(certificate);
  if (isIP(host) !== 0 && firstName !== undefined) {
    return firstName;
  }
  if (isIP(host) === 0 && certificate.checkHost(host) !== undefined) {
    return host;
  }
  const lack =
    isIP(host) === 0 ? `does not name ${host}` : 'has no DNS name, which TLS needs even at an IP address';
  throw badInput(
    `the agent's certificate ${lack}. Run "matchtree agent renew", or get one from your own PKI.`,
  );
}
