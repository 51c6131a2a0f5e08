import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { until } from '../../support/processes.js';

const MAIN = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));
const KEPT_LOG_CHARACTERS = 4000;

/** A `serve` command that can be killed and started again. */
export class Program {
  /** The end of it. */
  log = '';
  private child;
  private ended: Promise<unknown> | undefined;
  private isListening = false;

  constructor(private readonly args: string[]) {}

  launch() {
    this.log = '';
    this.isListening = false;
    this.child = spawn(process.execPath, [MAIN, ...this.args], { stdio: ['ignore', 'ignore', 'pipe'] });
    this.ended = once(this.child, 'close');
    this.child.stderr.setEncoding('utf8').on('data', (text) => {
      this.isListening ||= (this.log + text).includes('"event":"listening"');
      this.log = (this.log + text).slice(-KEPT_LOG_CHARACTERS);
    });
  }

  async start() {
    this.launch();
    await until(() => expect(this.isListening || !this.isRunning(), this.log).toBe(true));
    expect(this.isRunning(), this.log).toBe(true);
  }

  isRunning() {
    return this.child?.exitCode === null && this.child.signalCode === null;
  }

  async kill() {
    this.child?.kill('SIGKILL');
    await this.ended;
  }

  /** Resident memory: now, or the most since the start. */
  megabytes(when: 'now' | 'peak' = 'now') {
    const status = readFileSync(`/proc/${this.child.pid}/status`, 'utf8');
    return Number(new RegExp(`${when === 'now' ? 'VmRSS' : 'VmHWM'}:\\s+(\\d+)`).exec(status)[1]) / 1024;
  }

  sockets() {
    const folder = `/proc/${this.child.pid}/fd`;
    return readdirSync(folder).filter((name) => {
      try {
        return readlinkSync(`${folder}/${name}`).startsWith('socket:');
      } catch {
        // It was closed meanwhile.
        return false;
      }
    }).length;
  }
}
