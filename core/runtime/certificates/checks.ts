import type { KeyObject, X509Certificate } from 'node:crypto';
import type { Chain } from './pem.js';

export const DAY_MS = 24 * 60 * 60 * 1000;

/** Long enough for two organisations to exchange files. */
const WARNING_DAYS = 30;

const LEAST_RSA_BITS = 2048;
const SOUND_CURVES = ['prime256v1', 'secp384r1', 'secp521r1'];
const MOST_AUTHORITIES_IN_PATH = 8;

const USAGES = { agent: '1.3.6.1.5.5.7.3.1', partner: '1.3.6.1.5.5.7.3.2' };

export interface Lifetime {
  readonly state: 'valid' | 'expiring' | 'expired' | 'early';
  /** Follows the certificate's name in a sentence. */
  readonly text: string;
  readonly expiry: Date;
}

export function dayOf(date: Date): string {
  return date.toISOString().slice(0, 10);
}

export function expiryOf(certificate: X509Certificate): Date {
  return new Date(certificate.validTo);
}

export function lifetimeUntil(expiry: Date, now = new Date()): Lifetime {
  if (expiry <= now) {
    return { state: 'expired', expiry, text: `expired on ${dayOf(expiry)}` };
  }
  const days = Math.ceil((expiry.getTime() - now.getTime()) / DAY_MS);
  return days > WARNING_DAYS
    ? { state: 'valid', expiry, text: `is valid until ${dayOf(expiry)}` }
    : {
        state: 'expiring',
        expiry,
        text: `expires on ${dayOf(expiry)}, within ${days} ${days === 1 ? 'day' : 'days'}`,
      };
}

/** The time during which all of these are valid. */
export function lifetimeOf(certificates: readonly X509Certificate[], now = new Date()): Lifetime {
  const start = new Date(Math.max(...certificates.map(({ validFrom }) => Date.parse(validFrom))));
  const expiry = new Date(Math.min(...certificates.map(({ validTo }) => Date.parse(validTo))));
  if (start > now) {
    return {
      state: 'early',
      expiry,
      text: `is not valid until ${start.toISOString()} by this machine's clock`,
    };
  }
  return lifetimeUntil(expiry, now);
}

export function isInDate({ state }: Lifetime): boolean {
  return state === 'valid' || state === 'expiring';
}

/** The authorities above a certificate, up to a trusted root. Undefined if its signatures lead to none. */
export function pathToRoot(
  [leaf, ...intermediates]: Chain,
  trusted: readonly X509Certificate[],
): X509Certificate[] | undefined {
  // A bundle may hold an authority's old certificate beside its renewed one.
  const issuers = [...trusted, ...intermediates].sort(
    (left, right) => Number(isInDate(lifetimeOf([right]))) - Number(isInDate(lifetimeOf([left]))),
  );
  const path: X509Certificate[] = [];
  while (path.length < MOST_AUTHORITIES_IN_PATH) {
    const issuer = issuers.find((candidate) => hasIssued(candidate, path.at(-1) ?? leaf));
    if (issuer === undefined) {
      return undefined;
    }
    path.push(issuer);
    if (hasIssued(issuer, issuer)) {
      return trusted.includes(issuer) ? path : undefined;
    }
  }
  return undefined;
}

function hasIssued(issuer: X509Certificate, certificate: X509Certificate): boolean {
  return issuer.ca && certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
}

/** Whether TLS would take it from that end of a connection. One that lists no usage has them all. */
export function isUsableBy(end: keyof typeof USAGES, certificate: X509Certificate): boolean {
  const usages: unknown = certificate.keyUsage;
  return !Array.isArray(usages) || usages.includes(USAGES[end]);
}

export function hostNamesOf(certificate: X509Certificate): string[] {
  const names = certificate.subjectAltName?.split(', ') ?? [];
  return names.flatMap((name) => /^DNS:([\w.-]+)$/.exec(name)?.[1] ?? []);
}

/** What kind of key it is, if that kind is not to be relied on. */
export function weaknessOf({ asymmetricKeyType: type, asymmetricKeyDetails }: KeyObject): string | undefined {
  const { modulusLength = 0, publicExponent = 0n, namedCurve = 'unnamed' } = asymmetricKeyDetails ?? {};
  if (type === 'rsa') {
    if (modulusLength < LEAST_RSA_BITS) {
      return `an RSA key of only ${modulusLength} bits`;
    }
    return publicExponent < 65_537n ? `an RSA key with the exponent ${publicExponent.toString()}` : undefined;
  }
  if (type === 'ec') {
    return SOUND_CURVES.includes(namedCurve) ? undefined : `a key on the curve ${namedCurve}`;
  }
  return `a key of type ${type ?? 'unknown'}`;
}

export const SOUND_KEYS = `ECDSA on P-256, P-384 or P-521, or RSA of ${LEAST_RSA_BITS} bits or more`;
