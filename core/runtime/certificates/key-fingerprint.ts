import { createHash, type KeyObject } from 'node:crypto';

/** Names a public key, and so outlives the renewal of its certificate. */
export function keyFingerprint(publicKey: KeyObject): string {
  const digest = createHash('sha256').update(publicKey.export({ type: 'spki', format: 'der' }));
  return `sha256:${digest.digest('base64url')}`;
}
