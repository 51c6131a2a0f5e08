import 'reflect-metadata';
import { createPublicKey, generateKeyPairSync, type KeyObject, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import * as x509 from '@peculiar/x509';
import { DAY_MS } from './checks.js';
import { privateKeyPem } from './pem.js';

/** What one end of a connection needs, in PEM. */
export interface TlsIdentity {
  readonly certificate: string;
  readonly privateKey: string;
  /** The authorities whose certificates this end accepts from the other. */
  readonly trusted: string;
}

export const SIGNING_ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

/** Certificates start a little in the past, because the two organisations' clocks differ. */
const CLOCK_SKEW_MS = 5 * 60 * 1000;

/** A site's own certificate authority. It certifies the site's agent, and the partners that may call it. */
export class Authority {
  private constructor(
    private readonly own: x509.X509Certificate,
    private readonly key: KeyObject,
  ) {}

  static create(site: string, days: number): Promise<Authority> {
    return Authority.selfSigned(commonName(`${site} authority`), generateKey(), days);
  }

  static of(certificate: string, key: KeyObject): Authority {
    return new Authority(new x509.X509Certificate(certificate), key);
  }

  get certificate(): string {
    return `${this.own.toString('pem')}\n`;
  }

  get privateKey(): string {
    return privateKeyPem(this.key);
  }

  get expiry(): Date {
    return this.own.notAfter;
  }

  /** The name and key stay, so whatever chained to the old certificate chains to the new one. */
  extended(days: number): Promise<Authority> {
    return Authority.selfSigned(this.own.subjectName, this.key, days);
  }

  /** With a new key, for an agent that lives no longer than this process. */
  certifyAgent(hostName: string, days: number): Promise<TlsIdentity> {
    return this.withNewKey((key) => this.issueToAgent(key, hostName, [hostName], days));
  }

  certifyPartner(name: string, days: number): Promise<TlsIdentity> {
    return this.withNewKey((key) => this.issueToPartner(key, name, days));
  }

  issueToAgent(publicKey: KeyObject, name: string, hosts: readonly string[], days: number): Promise<string> {
    return this.issue(publicKey, name, days, [
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(
        hosts.map((host) => ({ type: isIP(host) === 0 ? 'dns' : 'ip', value: host })),
      ),
    ]);
  }

  /** The certificate is for calling only, so one partner cannot pose as the agent to another. */
  issueToPartner(publicKey: KeyObject, name: string, days: number): Promise<string> {
    const usage = new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.clientAuth]);
    return this.issue(publicKey, name, days, [usage]);
  }

  private static async selfSigned(name: x509.Name, key: KeyObject, days: number): Promise<Authority> {
    const keys = await signingKeysOf(key);
    const certificate = await x509.X509CertificateGenerator.createSelfSigned({
      name,
      ...validity(days),
      keys,
      signingAlgorithm: SIGNING_ALGORITHM,
      extensions: [
        new x509.BasicConstraintsExtension(true, 0, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
        await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
      ],
    });
    return new Authority(certificate, key);
  }

  private async withNewKey(issue: (publicKey: KeyObject) => Promise<string>): Promise<TlsIdentity> {
    const key = generateKey();
    const certificate = await issue(createPublicKey(key));
    return { certificate, privateKey: privateKeyPem(key), trusted: this.certificate };
  }

  private async issue(key: KeyObject, name: string, days: number, usage: x509.Extension[]): Promise<string> {
    const signing = await signingKeysOf(this.key);
    const certificate = await x509.X509CertificateGenerator.create({
      subject: commonName(name),
      issuer: this.own.subjectName,
      ...validity(days),
      publicKey: new x509.PublicKey(key.export({ type: 'spki', format: 'der' })),
      signingKey: signing.privateKey,
      signingAlgorithm: SIGNING_ALGORITHM,
      extensions: [
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
        await x509.AuthorityKeyIdentifierExtension.create(signing.publicKey),
        ...usage,
      ],
    });
    return `${certificate.toString('pem')}\n`;
  }
}

export function generateKey(): KeyObject {
  return generateKeyPairSync('ec', { namedCurve: SIGNING_ALGORITHM.namedCurve }).privateKey;
}

/** A key of `generateKey`'s kind, as the certificate library takes it. */
export async function signingKeysOf(key: KeyObject): Promise<webcrypto.CryptoKeyPair> {
  const pkcs8 = key.export({ type: 'pkcs8', format: 'der' });
  const spki = createPublicKey(key).export({ type: 'spki', format: 'der' });
  return {
    privateKey: await webcrypto.subtle.importKey('pkcs8', pkcs8, SIGNING_ALGORITHM, false, ['sign']),
    publicKey: await webcrypto.subtle.importKey('spki', spki, SIGNING_ALGORITHM, true, ['verify']),
  };
}

export function commonName(name: string): x509.Name {
  return new x509.Name([{ CN: [{ utf8String: name }] }]);
}

function validity(days: number): { notBefore: Date; notAfter: Date } {
  return { notBefore: new Date(Date.now() - CLOCK_SKEW_MS), notAfter: new Date(Date.now() + days * DAY_MS) };
}
