import { type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { systemCodeOf } from '../../core/runtime/errors.js';

export interface Posting {
  readonly url: string;
  readonly json: string;
  readonly headers: Readonly<Record<string, string>>;
  /** For the whole exchange, from looking up the name to the last byte. */
  readonly timeoutMs: number;
  /** Without it, only the status is read. */
  readonly mostReplyBytes?: number;
  readonly signal?: AbortSignal;
}

export type Reply =
  | { readonly kind: 'answered'; readonly body: unknown }
  /** It completes a sentence about the receiver, and quotes neither its address nor its words. */
  | { readonly kind: 'failed'; readonly problem: string };

/** Calls an address that an administrator chose, and no other: Node's own client follows no redirect. */
export async function postJson(posting: Posting): Promise<Reply> {
  const { timeoutMs, mostReplyBytes } = posting;
  const cutOff = new AbortController();
  const abort = (): void => cutOff.abort();
  const timer = setTimeout(abort, timeoutMs);
  posting.signal?.addEventListener('abort', abort);
  let response: IncomingMessage | undefined;
  try {
    posting.signal?.throwIfAborted();
    response = await send(posting, cutOff.signal);
    const status = response.statusCode ?? 0;
    if (status >= 300 && status < 400) {
      return failed(`answered with a redirect (${status}), which is never followed`);
    }
    if (status < 200 || status >= 300) {
      return failed(`answered with status ${status}`);
    }
    return mostReplyBytes === undefined
      ? { kind: 'answered', body: undefined }
      : await readJson(response, mostReplyBytes);
  } catch (error) {
    return cutOff.signal.aborted
      ? failed(`did not answer within ${timeoutMs} ms`)
      : failed(`could not be reached (${systemCodeOf(error) ?? 'the connection failed'})`);
  } finally {
    clearTimeout(timer);
    posting.signal?.removeEventListener('abort', abort);
    response?.destroy();
  }
}

function send({ url, json, headers }: Posting, signal: AbortSignal): Promise<IncomingMessage> {
  const address = new URL(url);
  const request = address.protocol === 'https:' ? secureRequest : plainRequest;
  const options = {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'user-agent': 'Matchtree', ...headers },
    // A kept connection may be closed just as it is reused, and a receiver that is well would seem down.
    agent: false,
    signal,
  };
  return new Promise((resolve, reject) => request(address, options, resolve).on('error', reject).end(json));
}

async function readJson(response: AsyncIterable<Buffer>, mostBytes: number): Promise<Reply> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response) {
    bytes += chunk.length;
    if (bytes > mostBytes) {
      return failed(`answered with more than ${mostBytes} bytes`);
    }
    chunks.push(chunk);
  }
  try {
    return { kind: 'answered', body: JSON.parse(new TextDecoder().decode(Buffer.concat(chunks))) };
  } catch {
    return failed('answered with something other than JSON');
  }
}

function failed(problem: string): Reply {
  return { kind: 'failed', problem };
}
