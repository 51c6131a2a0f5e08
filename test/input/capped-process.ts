import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const HEAP_MEGABYTES = 256;

/** It tells a hang from an answer, on however busy a machine. */
const MOST_SECONDS = 120;

export interface Outcome {
  readonly value?: unknown;
  /** The message of a MatchtreeError. */
  readonly refusal?: string;
  readonly cpuMs: number;
  /** Of the process's whole life. */
  readonly peakMegabytes: number;
}

/** Reads inputs, one at a time, with the readers of readers.mjs. Start another once `read` has thrown. */
export class CappedProcess {
  private readonly folder = mkdtempSync(join(tmpdir(), 'matchtree-input-'));
  private readonly child = fork('test/input/readers.mjs', {
    execArgv: [`--max-old-space-size=${HEAP_MEGABYTES}`],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  private readonly ended = once(this.child, 'exit');

  get isAlive(): boolean {
    return this.child.connected;
  }

  /** Throws if the reader hangs, runs out of memory, or throws anything but a MatchtreeError. */
  async read(reader: string, content: string | Buffer): Promise<Outcome> {
    const path = join(this.folder, 'input');
    writeFileSync(path, content);
    const timer = setTimeout(() => this.child.kill('SIGKILL'), MOST_SECONDS * 1000);
    this.child.send({ reader, path });
    const [answer] = await Promise.race([once(this.child, 'message'), this.ended.then(() => [])]);
    clearTimeout(timer);
    if (answer === undefined) {
      const cap = this.child.killed ? `${MOST_SECONDS} s` : `${HEAP_MEGABYTES} MB of heap`;
      throw new Error(`The reader "${reader}" did not answer within ${cap}.`);
    }
    if (answer.fault !== undefined) {
      throw new Error(`The reader "${reader}" threw ${answer.fault}`);
    }
    return answer;
  }

  async stop(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.ended;
    rmSync(this.folder, { recursive: true, force: true });
  }
}
