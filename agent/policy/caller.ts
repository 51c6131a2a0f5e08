import { X509Certificate } from 'node:crypto';
import { keyFingerprint } from '../../core/runtime/certificates/key-fingerprint.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import type { Partner, Policy } from './policy.js';

/** Parsing a certificate takes longer than a lookup, and a site has few partners. */
const MOST_REMEMBERED = 256;

/** Who is at the other end, by the certificate that TLS has verified. */
export interface Caller {
  readonly key: string;
  readonly commonName: string | undefined;
  readonly expires: Date;
}

const remembered = new Map<string, Caller>();

export function callerWith(certificate: Buffer | undefined): Caller {
  if (certificate === undefined) {
    throw new MatchtreeError('denied', 'The caller presented no certificate. Ask the site for a card.');
  }
  const text = certificate.toString('latin1');
  let caller = remembered.get(text);
  if (caller === undefined) {
    const parsed = new X509Certificate(certificate);
    const name: unknown = parsed.toLegacyObject().subject.CN;
    const commonName = typeof name === 'string' ? name : undefined;
    caller = { key: keyFingerprint(parsed.publicKey), commonName, expires: new Date(parsed.validTo) };
    if (remembered.size === MOST_REMEMBERED) {
      remembered.clear();
    }
    remembered.set(text, caller);
  }
  return caller;
}

/** TLS checks a certificate once, but a connection can outlive both it and the grant. */
export function partnerFor(
  { partners, revoked = [] }: Policy,
  { key, commonName, expires }: Caller,
): Partner {
  const partner =
    partners.find(({ keys }) => keys.includes(key)) ??
    partners.find(({ commonNames }) => commonName !== undefined && commonNames.includes(commonName));
  if (
    partner === undefined ||
    (!partner.keys.includes(key) && revoked.some(({ keys }) => keys.includes(key)))
  ) {
    throw new MatchtreeError(
      'denied',
      "This certificate has no grant at the site, or its grant was revoked. Ask the site's administrator.",
    );
  }
  if (expires.getTime() < Date.now()) {
    throw new MatchtreeError(
      'denied',
      "This certificate has expired. Ask the site's administrator to grant it again.",
    );
  }
  return partner;
}
