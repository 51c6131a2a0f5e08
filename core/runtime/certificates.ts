import 'reflect-metadata';
import { KeyObject, webcrypto } from 'node:crypto';
import * as x509 from '@peculiar/x509';

/** What one end of a connection needs, in PEM. */
export interface TlsIdentity {
  readonly certificate: string;
  readonly privateKey: string;
  /** The authority whose certificates this end accepts from the other. */
  readonly trusted: string;
}

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 24 * 60 * 60 * 1000;

/** Certificates start a little in the past, because the two organisations' clocks differ. */
const CLOCK_SKEW_MS = 5 * 60 * 1000;

/** A site's own certificate authority. It certifies the site's agent, and the partners that may call it. */
export class Authority {
  private constructor(
    private readonly certificate: x509.X509Certificate,
    private readonly privateKey: webcrypto.CryptoKey,
  ) {}

  static async create(site: string, days: number): Promise<Authority> {
    const keys = await generateKeys();
    const certificate = await x509.X509CertificateGenerator.createSelfSigned({
      name: [{ CN: [`${site} authority`] }],
      ...validity(days),
      keys,
      signingAlgorithm: ALGORITHM,
      extensions: [
        new x509.BasicConstraintsExtension(true, 0, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      ],
    });
    return new Authority(certificate, keys.privateKey);
  }

  certifyAgent(hostName: string, days: number): Promise<TlsIdentity> {
    return this.certify(hostName, days, [
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: hostName }]),
    ]);
  }

  /** The certificate is for calling only, so one partner cannot pose as the agent to another. */
  certifyPartner(name: string, days: number): Promise<TlsIdentity> {
    return this.certify(name, days, [new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.clientAuth])]);
  }

  private async certify(name: string, days: number, extensions: x509.Extension[]): Promise<TlsIdentity> {
    const keys = await generateKeys();
    const certificate = await x509.X509CertificateGenerator.create({
      subject: [{ CN: [name] }],
      issuer: this.certificate.subjectName,
      ...validity(days),
      publicKey: keys.publicKey,
      signingKey: this.privateKey,
      signingAlgorithm: ALGORITHM,
      extensions: [new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true), ...extensions],
    });
    return {
      certificate: certificate.toString('pem'),
      privateKey: KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }).toString(),
      trusted: this.certificate.toString('pem'),
    };
  }
}

function generateKeys(): Promise<webcrypto.CryptoKeyPair> {
  return webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
}

function validity(days: number): { notBefore: Date; notAfter: Date } {
  return { notBefore: new Date(Date.now() - CLOCK_SKEW_MS), notAfter: new Date(Date.now() + days * DAY_MS) };
}
