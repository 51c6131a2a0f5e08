import { createHmac, randomBytes } from 'node:crypto';
import type { HookEvent } from '../../api/schemas/hooks.js';
import type { Posting } from '../../service/post-json.js';

const KEY_BYTES = 32;

export interface Webhook {
  readonly url: string;
  readonly key: Buffer;
  readonly timeoutMs: number;
}

/** Selects a `Webhook` from coordinator.hooks. */
export const WEBHOOK_COLUMNS = 'url, signing_key AS key, timeout_ms AS "timeoutMs"';

export interface Message {
  /** The same at every attempt. */
  readonly id: string;
  readonly type: HookEvent;
  /** When the event happened. */
  readonly timestamp: Date;
  readonly data: unknown;
}

export function newSigningKey(): Buffer {
  return randomBytes(KEY_BYTES);
}

/** The form that Standard Webhooks libraries take. */
export function secretOf(key: Buffer): string {
  return `whsec_${key.toString('base64')}`;
}

export function signatureOf(key: Buffer, id: string, seconds: string, json: string): string {
  return `v1,${createHmac('sha256', key).update(`${id}.${seconds}.${json}`).digest('base64')}`;
}

/** Signed for this moment, so that a receiver can refuse an old copy. */
export function signed({ url, key, timeoutMs }: Webhook, { id, type, timestamp, data }: Message): Posting {
  const json = JSON.stringify({ type, timestamp, data });
  const seconds = String(Math.floor(Date.now() / 1000));
  const headers = {
    'webhook-id': id,
    'webhook-timestamp': seconds,
    'webhook-signature': signatureOf(key, id, seconds, json),
  };
  return { url, json, headers, timeoutMs };
}
