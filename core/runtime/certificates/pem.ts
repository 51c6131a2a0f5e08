import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { badInput } from '../errors.js';

/** A certificate, and then those of the authorities between it and a root. */
export type Chain = readonly [X509Certificate, ...X509Certificate[]];

/** The contents of each block with this label. Mail and editors may have indented or rewrapped them. */
export function pemBlocks(text: string, label: string): Buffer[] {
  const blocks = text.matchAll(/-----BEGIN (?:NEW )?([A-Z ]+)-----([^-]*)-----END /g);
  return [...blocks].flatMap(([, found, body = '']) =>
    found === label ? [Buffer.from(body, 'base64')] : [],
  );
}

/** `place` begins an error's message. */
export function parseCertificates(text: string, place: string): Chain {
  const [first, ...rest] = pemBlocks(text, 'CERTIFICATE').map((bytes) => {
    try {
      return new X509Certificate(bytes);
    } catch (error) {
      throw badInput(`${place} holds a damaged certificate. Get a fresh copy.`, error);
    }
  });
  if (first === undefined) {
    throw badInput(`${place} holds no certificate. It must be PEM text, with a line "BEGIN CERTIFICATE".`);
  }
  return [first, ...rest];
}

export function parsePrivateKey(text: string, place: string): KeyObject {
  try {
    // Without a passphrase, OpenSSL could ask for one at the terminal.
    return createPrivateKey({ key: text, passphrase: '' });
  } catch (error) {
    throw badInput(`${place} holds no usable private key. It must be PEM text, without a passphrase.`, error);
  }
}

export function certificatesPem(certificates: readonly X509Certificate[]): string {
  return certificates.map((certificate) => certificate.toString()).join('');
}

export function privateKeyPem(key: KeyObject): string {
  return key.export({ type: 'pkcs8', format: 'pem' }).toString();
}
