import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { Socket } from 'node:net';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

import type { Account } from './account.js';
import { WATCHDOG_SCRIPT } from './watchdog-script.js';

export interface Program {
  readonly file: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly account: Account | undefined;
  readonly logFile: string;
  /** Opened with our rights and given to the program as descriptors 3, 4 and so on. */
  readonly inherited: readonly string[];
}

/** What is known of a program so far. */
export interface Progress {
  pid?: number;
  /** How it ended: `SUCCESS`, another exit status, a signal, or why it could not be run. */
  ending?: string;
}

export const SUCCESS = 'exit status 0';

/** How often to look at something that gives no notice. Short, because every start-up waits on it. */
export const POLL_MS = 10;

/** How long to wait for a program that has outlived its watchdog. */
const ORPHAN_LIMIT_MS = 10_000;

type Order = ({ readonly kind: 'run' } & Program) | { readonly kind: 'remove'; readonly folder: string };

/** A process that runs programs and owns temporary folders for us, and clears both away when we go. */
export class Watchdog {
  // A session of its own keeps it clear of signals sent to our terminal or process group.
  private readonly child = spawn(process.execPath, ['--eval', WATCHDOG_SCRIPT], {
    cwd: '/',
    detached: true,
    env: { ...process.env, NODE_OPTIONS: '' },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  private readonly folders: string[] = [];
  private readonly gone: Promise<void>;
  private isGone = false;
  private progress: Progress = {};

  constructor() {
    // A broken pipe means that the watchdog has gone, which is noticed below.
    this.child.stdin.on('error', () => undefined);
    createInterface({ input: this.child.stdout }).on('line', (line) => this.hear(JSON.parse(line)));

    this.gone = new Promise<void>((resolveGone) => {
      this.child.on('close', () => resolveGone());
      this.child.on('error', () => resolveGone());
    }).then(() => this.stopOrphan());
  }

  /** Makes a private folder that lasts as long as the watchdog. */
  async makeTemporaryFolder(parent: string, prefix: string): Promise<string> {
    const folder = resolve(parent, `${prefix}-${randomBytes(8).toString('hex')}`);
    // Announced before it exists, so that no crash can come in between.
    this.send({ kind: 'remove', folder });
    await mkdir(folder, { mode: 0o700 });
    this.folders.push(folder);
    return folder;
  }

  /** Starts a program, once the one before has ended. The result is filled in as news arrives. */
  run(program: Program): Readonly<Progress> {
    this.progress = this.isGone ? { ending: 'its watchdog was stopped' } : {};
    this.send({ kind: 'run', ...program });
    return this.progress;
  }

  /** Lets this process exit without calling `close`. */
  unref(): void {
    this.child.unref();
    if (this.child.stdout instanceof Socket) {
      this.child.stdout.unref();
    }
  }

  /** Resolves when the program has ended and the folders are gone. */
  async close(): Promise<void> {
    this.child.ref();
    if (this.child.stdout instanceof Socket) {
      this.child.stdout.ref();
    }
    this.child.stdin.end();
    await this.gone;

    // Nothing is left by now, unless the watchdog was killed.
    for (const folder of this.folders) {
      await rm(folder, { recursive: true, force: true, maxRetries: 5 });
    }
  }

  private send(order: Order): void {
    this.child.stdin.write(`${JSON.stringify(order)}\n`);
  }

  private hear(event: unknown): void {
    if (typeof event !== 'object' || event === null) {
      return;
    }
    if ('pid' in event && typeof event.pid === 'number') {
      this.progress.pid = event.pid;
    }
    if ('reason' in event && typeof event.reason === 'string') {
      this.progress.ending = event.reason;
    }
  }

  /** A program whose watchdog was killed would outlive a crash of ours, so it is stopped at once. */
  private async stopOrphan(): Promise<void> {
    this.isGone = true;
    const { pid, ending } = this.progress;
    if (pid !== undefined && ending === undefined && trySignal(pid, 'SIGINT')) {
      const deadline = performance.now() + ORPHAN_LIMIT_MS;
      while (trySignal(pid, 0) && performance.now() < deadline) {
        await sleep(POLL_MS);
      }
    }
    this.progress.ending ??= 'its watchdog was stopped';
  }
}

/** False if there is no such process, or it is another user's. */
export function trySignal(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}
