import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { vi } from 'vitest';

/** A `body` that is not text goes as JSON. `silence` never answers, and `hang up` drops the connection. */
type Answer = { status?: number; headers?: Record<string, string>; body?: unknown } | 'silence' | 'hang up';

/** Whether a call bears the Standard Webhooks signature of this secret, worked out as a receiver would. */
export function isSignedBy(secret: string, { headers, raw }) {
  const digest = createHmac('sha256', Buffer.from(secret.slice('whsec_'.length), 'base64'))
    .update(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${raw}`)
    .digest('base64');
  return headers['webhook-signature'].split(' ').includes(`v1,${digest}`);
}

/**
 * A receiver on loopback. `calls` has each request's `path`, `headers`, `raw` text and parsed `body`. It allows
 * every merge and takes every delivery, until a test sets `answer`.
 */
export async function startWebhookServer(
  answer: (call) => Answer | Promise<Answer> = () => ({ body: { allow: true } }),
) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const raw = await text(request).catch(() => '');
    const call = { path: request.url, headers: request.headers, raw, body: raw && JSON.parse(raw) };
    calls.push(call);
    const given = await receiver.answer(call);
    if (given === 'hang up') {
      response.destroy();
    } else if (given !== 'silence') {
      const { status = 200, headers = {}, body = '' } = given;
      response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const receiver = {
    url: `http://127.0.0.1:${server.address().port}`,
    calls,
    answer,
    /** Waits until there have been that many calls, and gives them all. */
    received: (count = 1) =>
      vi.waitUntil(() => calls.length >= count && calls, { timeout: 60_000, interval: 20 }),
    async stop() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
  return receiver;
}
