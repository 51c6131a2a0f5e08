import { createHmac } from 'node:crypto';

const DIGEST_BYTES = 16;

/** Stands for some content, and neither tells of it nor can be made without the site's audit key. */
export type KeyedDigest = (use: 'version' | 'revealed', content: readonly unknown[]) => Buffer;

/** What is digested begins with "[", as nothing that the audit log hashes does. */
export function keyedDigest(key: string): KeyedDigest {
  return (use, content) =>
    createHmac('sha256', key)
      .update(JSON.stringify([use, ...content]))
      .digest()
      .subarray(0, DIGEST_BYTES);
}
