import 'reflect-metadata';
import { createPublicKey, webcrypto } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import { expect, it } from 'vitest';
import { generateKey } from '../../../../core/runtime/certificates/authority.js';
import { pemBlocks, privateKeyPem } from '../../../../core/runtime/certificates/pem.js';
import { createRequest, readApplicant } from '../../../../core/runtime/certificates/request.js';

const key = generateKey();
const request = await createRequest('Police, CN=other', key);

async function rsaRequest(modulusLength) {
  const algorithm = {
    name: 'RSASSA-PKCS1-v1_5',
    hash: 'SHA-256',
    modulusLength,
    publicExponent: new Uint8Array([1, 0, 1]),
  };
  const keys = await webcrypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const made = await x509.Pkcs10CertificateRequestGenerator.create({
    name: 'CN=police',
    keys,
    signingAlgorithm: algorithm,
  });
  return made.toString('pem');
}

function renamed() {
  const [bytes] = pemBlocks(request, 'CERTIFICATE REQUEST');
  bytes.write('M', bytes.indexOf('Police'));
  return x509.PemConverter.encode(bytes, 'CERTIFICATE REQUEST');
}

it('reads the name and key of a request, even one pasted into a mail', async () => {
  const { name, publicKey } = await readApplicant(
    `Hello,\r\n${request.replace(/^/gm, '    ')}Regards`,
    'mail.txt',
  );
  expect(name).toBe('Police, CN=other');
  expect(publicKey.equals(createPublicKey(key))).toBe(true);
});

it('accepts RSA of 2,048 bits', async () => {
  expect((await readApplicant(await rsaRequest(2048), 'request.pem')).name).toBe('police');
});

it.each([
  ['whose name was changed after signing', renamed, 'not signed by the key that it holds'],
  ['that lost a line', () => request.split('\n').toSpliced(2, 1).join('\n'), 'is damaged'],
  ['for a weak key', () => rsaRequest(1024), 'only 1024 bits'],
  ['sent with its private key', () => request + privateKeyPem(key), 'must never leave its owner'],
  ['beside another', () => request + request, 'a file of its own'],
  ['that is no PEM', () => '{}', 'neither a certificate request nor a certificate'],
])('refuses a request %s', async (_, text, message) => {
  await expect(readApplicant(await text(), 'request.pem')).rejects.toThrow(message);
});
