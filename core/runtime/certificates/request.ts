import 'reflect-metadata';
import { createPublicKey, type KeyObject } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import { badInput } from '../errors.js';
import { commonName, SIGNING_ALGORITHM, signingKeysOf } from './authority.js';
import { SOUND_KEYS, weaknessOf } from './checks.js';
import { type Chain, parseCertificates, pemBlocks } from './pem.js';

/** All that a site takes from what a partner sends. Any extensions that a request asks for are ignored. */
export interface Applicant {
  /** The subject's common name, unchecked. */
  readonly name: string | undefined;
  readonly publicKey: KeyObject;
  /** If the partner sent a certificate from a PKI, rather than a request for one. */
  readonly chain?: Chain;
}

/** A PKCS#10 request, in PEM. */
export async function createRequest(name: string, key: KeyObject): Promise<string> {
  const request = await x509.Pkcs10CertificateRequestGenerator.create({
    name: commonName(name),
    keys: await signingKeysOf(key),
    signingAlgorithm: SIGNING_ALGORITHM,
  });
  return `${request.toString('pem')}\n`;
}

export async function readApplicant(text: string, fileName: string): Promise<Applicant> {
  if (text.includes('PRIVATE KEY-----')) {
    throw badInput(
      `${fileName} holds a private key, which must never leave its owner. Ask the partner to make a new key, and to send only request.pem.`,
    );
  }
  const [request, ...others] = pemBlocks(text, 'CERTIFICATE REQUEST');
  const hasCertificate = pemBlocks(text, 'CERTIFICATE').length > 0;
  if (request === undefined && !hasCertificate) {
    throw badInput(
      `${fileName} holds neither a certificate request nor a certificate in PEM. Ask the partner for the request.pem that "matchtree coordinator init" wrote.`,
    );
  }
  if (others.length > 0 || (request !== undefined && hasCertificate)) {
    throw badInput(`${fileName} holds more than a request. Give each partner's request a file of its own.`);
  }

  const applicant =
    request === undefined ? holderOf(parseCertificates(text, fileName)) : await signerOf(request, fileName);
  const weakness = weaknessOf(applicant.publicKey);
  if (weakness !== undefined) {
    throw badInput(`${fileName} is for ${weakness}, which is not accepted. Ask for ${SOUND_KEYS}.`);
  }
  return applicant;
}

function holderOf(chain: Chain): Applicant {
  const [name] = new x509.X509Certificate(chain[0].raw).subjectName.getField('CN');
  return { name, publicKey: chain[0].publicKey, chain };
}

async function signerOf(bytes: Buffer, fileName: string): Promise<Applicant> {
  let cause: unknown;
  try {
    const request = new x509.Pkcs10CertificateRequest(bytes);
    const key = Buffer.from(request.publicKey.rawData);
    const publicKey = createPublicKey({ key, format: 'der', type: 'spki' });
    // The signature of a weak key may be beyond checking, and the weakness is the more useful complaint.
    if (weaknessOf(publicKey) !== undefined || (await request.verify())) {
      return { name: request.subjectName.getField('CN')[0], publicKey };
    }
  } catch (error) {
    cause = error;
  }
  throw badInput(
    `${fileName} is damaged or was altered: it is not signed by the key that it holds. Ask the partner to send it again.`,
    cause,
  );
}
