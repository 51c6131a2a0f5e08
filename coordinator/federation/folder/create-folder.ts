import { createPublicKey } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { generateKey } from '../../../core/runtime/certificates/authority.js';
import { keyFingerprint } from '../../../core/runtime/certificates/key-fingerprint.js';
import { privateKeyPem } from '../../../core/runtime/certificates/pem.js';
import { createRequest } from '../../../core/runtime/certificates/request.js';
import { badInput } from '../../../core/runtime/errors.js';
import { createPrivateFolder } from '../../../core/runtime/files/private-folder.js';
import { isOrganisationName, NAME_FORM } from '../../../core/runtime/organisation-name.js';
import { SETTINGS_FILE, SETTINGS_VERSION } from './folder.js';

const KEY_FILE = 'coordinator.key';
const REQUEST_FILE = 'request.pem';

const SETTINGS = `# A Matchtree coordinator. The cards of the sites that it may ask are in sites/.
version: ${SETTINGS_VERSION}

tls:
  # Sites know you by this key. It never leaves this folder.
  key: ${KEY_FILE}
  # If your own PKI has certified the key: that certificate, followed by any intermediates.
  # certificate: coordinator.pem

# For "matchtree coordinator serve". Without these it listens on 127.0.0.1:8080 and keeps its data in database/.
# service:
#   listen: 0.0.0.0:8443
#   url: https://matchtree.example.org:8443
#   https: { certificate: console.pem, key: console.key }
#   database: { env: DATABASE_URL }
`;

export async function createFolder(
  directory: string,
  name: string,
): Promise<{ requestPath: string; fingerprint: string }> {
  if (!isOrganisationName(name)) {
    throw badInput(`--name is not a usable name. ${NAME_FORM}`);
  }
  const requestPath = join(directory, REQUEST_FILE);
  if (existsSync(join(directory, SETTINGS_FILE))) {
    throw badInput(
      `${directory} is a coordinator's folder already, and its key is never overwritten. To join or renew at a site, send it ${requestPath}.`,
    );
  }
  const key = generateKey();
  await createPrivateFolder(directory, [
    { name: KEY_FILE, text: privateKeyPem(key), isSecret: true },
    { name: REQUEST_FILE, text: await createRequest(name.normalize('NFC'), key), isSecret: false },
    { name: SETTINGS_FILE, text: SETTINGS, isSecret: false },
  ]);
  return { requestPath, fingerprint: keyFingerprint(createPublicKey(key)) };
}
