import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import Type from 'typebox';
import Value from 'typebox/value';
import { MatchtreeError, systemCodeOf } from '../../../core/runtime/errors.js';
import { Turns } from '../../../core/runtime/turns.js';
import { startCappedThread } from '../../service/capped-thread.js';
import { builtProgram } from '../../service/concurrency/built-program.js';
import type { Extractor, FoundMention } from './mention.js';
import type { ThreadRequest } from './offline/thread.js';

/** Raise it with any change in offline/ that alters what is found, so that texts are read again. */
const RULES_VERSION = 1;
const LIBRARIES = ['compromise', 'chrono-node', 'libphonenumber-js'];

export const MOST_MS = 60_000;
export const MOST_HEAP_MEGABYTES = 512;

/** The word lists take a second to load, so the thread is kept for the next text, but not for good. */
const IDLE_MS = 300_000;

const PROGRAM = builtProgram('offline/thread.js', import.meta.url);

/** Reads one request at a time on another thread, which is ended if it takes too long or too much. */
export class OfflineExtractor implements Extractor {
  readonly version: string;
  private thread: Worker | undefined;
  private idle: NodeJS.Timeout | undefined;
  private readonly turns = new Turns();

  constructor(
    private readonly phoneRegion: string | undefined,
    private readonly mostMs = MOST_MS,
  ) {
    const libraries = LIBRARIES.map((name) => `${name} ${installedVersion(name)}`);
    const region = phoneRegion === undefined ? [] : [`phones of ${phoneRegion}`];
    this.version = `offline ${RULES_VERSION} (${[...libraries, ...region].join(', ')})`;
  }

  find(texts: readonly string[]): Promise<FoundMention[][]> {
    return this.turns.take(() => this.read({ texts, phoneRegion: this.phoneRegion }));
  }

  async stop(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    clearTimeout(this.idle);
    await thread?.terminate();
  }

  private async read(request: ThreadRequest): Promise<FoundMention[][]> {
    clearTimeout(this.idle);
    const thread = (this.thread ??= startThread());
    try {
      const found = await answerOf(thread, request, this.mostMs);
      this.idle = setTimeout(() => void this.stop(), IDLE_MS).unref();
      return found;
    } catch (error) {
      await this.stop();
      throw error;
    }
  }
}

function startThread(): Worker {
  const thread = startCappedThread(PROGRAM, MOST_HEAP_MEGABYTES);
  // Without a listener, an error that comes after its request was given up would end the process.
  thread.on('error', () => undefined);
  thread.unref();
  return thread;
}

function answerOf(thread: Worker, request: ThreadRequest, mostMs: number): Promise<FoundMention[][]> {
  const tooMuch = (limit: string): MatchtreeError =>
    new MatchtreeError(
      'limit',
      `Reading the text took more than ${limit}, and nothing was kept. Send less at a time.`,
    );

  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => fail(tooMuch(`${mostMs / 1000} seconds`)), mostMs).unref();
    const stopListening = (): void => {
      clearTimeout(timer);
      thread.off('message', succeed).off('error', onError);
    };
    const succeed = (found: FoundMention[][]): void => {
      stopListening();
      resolve(found);
    };
    const fail = (error: Error): void => {
      stopListening();
      reject(error);
    };
    const onError = (error: Error): void => {
      const code = systemCodeOf(error) ?? error.name;
      // A library's own message might quote the text.
      fail(
        code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? tooMuch(`${MOST_HEAP_MEGABYTES} MB of memory`)
          : new Error(`The thread that reads texts failed (${code}).`),
      );
    };
    thread.on('message', succeed).on('error', onError).postMessage(request);
  });
}

/** Not every package lets its package.json be imported. */
function installedVersion(name: string): string {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const path = folders.map((folder) => join(folder, name, 'package.json')).find((one) => existsSync(one));
  const manifest: unknown = path === undefined ? undefined : JSON.parse(readFileSync(path, 'utf8'));
  return Value.Check(Type.Object({ version: Type.String() }), manifest) ? manifest.version : 'unknown';
}
