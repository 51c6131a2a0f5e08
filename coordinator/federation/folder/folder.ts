import { createPublicKey, type KeyObject } from 'node:crypto';
import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import Type from 'typebox';
import { keyFingerprint } from '../../../core/runtime/certificates/key-fingerprint.js';
import { type Chain, parseCertificates, parsePrivateKey } from '../../../core/runtime/certificates/pem.js';
import { badInput } from '../../../core/runtime/errors.js';
import { checkVersion } from '../../../core/runtime/files/file-version.js';
import { readTextFile } from '../../../core/runtime/files/user-files.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';

export const SETTINGS_FILE = 'coordinator.yaml';
export const SETTINGS_VERSION = 1;

const WrittenTls = Type.Object(
  { key: Type.String(), certificate: Type.Optional(Type.String()) },
  { additionalProperties: false },
);
const WrittenSettings = Type.Object(
  { version: Type.Integer(), tls: WrittenTls, service: Type.Optional(Type.Unknown()) },
  { additionalProperties: false },
);
const KEYS = [...Object.keys(WrittenSettings.properties), ...Object.keys(WrittenTls.properties)];

/** A coordinator's folder: the one key by which every site knows it. */
export interface Folder {
  readonly directory: string;
  /** Its `service` is left for the service to read, so that a mistake there stops no other command. */
  readonly settings: YamlDocument;
  readonly key: KeyObject;
  readonly fingerprint: string;
  /** From the organisation's own PKI, for the sites whose cards bring no certificate. */
  readonly ownCertificate: Chain | undefined;
}

export async function openFolder(directory: string): Promise<Folder> {
  const path = join(directory, SETTINGS_FILE);
  if (!existsSync(path)) {
    throw badInput(
      `${directory} is not a coordinator's folder, or not one that this user may read: there is no ${SETTINGS_FILE} in it. Check the path, or make one with "matchtree coordinator init".`,
    );
  }
  const document = new YamlDocument(path, await readTextFile(path, 'file of settings'));
  checkVersion(document, SETTINGS_VERSION);
  const { tls } = document.read(WrittenSettings, KEYS);

  const pathOf = (written: string): string => (isAbsolute(written) ? written : join(directory, written));
  const key = parsePrivateKey(await readTextFile(pathOf(tls.key), 'private key'), pathOf(tls.key));
  const ownCertificate =
    tls.certificate === undefined ? undefined : await readOwnCertificate(pathOf(tls.certificate), key);
  return {
    directory,
    settings: document,
    key,
    fingerprint: keyFingerprint(createPublicKey(key)),
    ownCertificate,
  };
}

async function readOwnCertificate(path: string, key: KeyObject): Promise<Chain> {
  const chain = parseCertificates(await readTextFile(path, 'certificate'), path);
  if (!chain[0].checkPrivateKey(key)) {
    throw badInput(
      `${path} is not a certificate for "tls.key". Put that one first, and any intermediates after it.`,
    );
  }
  return chain;
}
