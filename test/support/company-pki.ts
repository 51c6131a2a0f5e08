import 'reflect-metadata';
import { createPublicKey, type KeyObject } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import { generateKey, SIGNING_ALGORITHM, signingKeysOf } from '../../core/runtime/certificates/authority.js';

const DAY_MS = 86_400_000;

/** An organisation's own PKI: a root, and an intermediate that signs. */
export async function companyPki(name = 'Company') {
  const [rootKey, issuingKey] = [generateKey(), generateKey()];
  const isAuthority = [new x509.BasicConstraintsExtension(true, undefined, true)];
  const root = await sign(`${name} root`, rootKey, `${name} root`, rootKey, isAuthority);
  const issuing = await sign(`${name} issuing`, issuingKey, `${name} root`, rootKey, isAuthority);
  const chain = async (subject, key, extensions, days?) =>
    (await sign(subject, key, `${name} issuing`, issuingKey, extensions, days)) + issuing;

  return {
    root,
    forServer: (host: string, key: KeyObject) =>
      chain(host, key, [
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
        new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: host }]),
      ]),
    forClient: (subject: string, key: KeyObject, days?: number) =>
      chain(subject, key, [new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.clientAuth])], days),
  };
}

async function sign(subject, key, issuer, issuerKey, extensions, days = 90) {
  const certificate = await x509.X509CertificateGenerator.create({
    subject: `CN=${subject}, O=Example`,
    issuer: `CN=${issuer}, O=Example`,
    notBefore: new Date(Date.now() - 10 * DAY_MS),
    notAfter: new Date(Date.now() + days * DAY_MS),
    publicKey: new x509.PublicKey(createPublicKey(key).export({ type: 'spki', format: 'der' })),
    signingKey: (await signingKeysOf(issuerKey)).privateKey,
    signingAlgorithm: SIGNING_ALGORITHM,
    extensions,
  });
  return `${certificate.toString('pem')}\n`;
}
