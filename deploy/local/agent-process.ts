import { fork } from 'node:child_process';
import type { Agent, AgentOptions } from '../../agent/agent.js';
import { type ErrorCode, MatchtreeError } from '../../core/runtime/errors.js';

type Listeners = 'log' | 'onUnreadable' | 'onIndexProgress';

export type AgentProcessOptions = Omit<AgentOptions, Listeners>;

export type AgentReport =
  | { readonly kind: 'serving'; readonly port: number }
  | { readonly kind: 'failed'; readonly code: ErrorCode; readonly message: string }
  | { readonly kind: 'log'; readonly message: string }
  | { readonly kind: 'unreadable'; readonly attribute: string; readonly problem: string; readonly id: string }
  | { readonly kind: 'progress'; readonly rows: number };

export interface AgentProcess extends Pick<Agent, 'port' | 'stop'> {
  readonly pid: number;
}

/** Runs an agent in a process of its own, as it would be at a site, which also gives it a core of its own. */
export function startAgentProcess({
  log,
  onUnreadable,
  onIndexProgress,
  ...options
}: AgentOptions): Promise<AgentProcess> {
  // Options go by message, since other users can read a command line and these hold a key and a password.
  const child = fork(new URL('./agent-main.js', import.meta.url), {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  const stop = (): Promise<void> => {
    if (child.connected) {
      child.send('stop');
    }
    return exited;
  };

  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.once('exit', (code, signal) => {
      reject(
        new MatchtreeError(
          'failure',
          `The agent of ${options.site} ended (${signal ?? code ?? ''}) as it started.`,
        ),
      );
    });
    child.on('message', (report: AgentReport) => {
      switch (report.kind) {
        case 'serving':
          resolve({ port: report.port, pid: child.pid ?? 0, stop });
          break;
        case 'failed':
          child.disconnect();
          reject(new MatchtreeError(report.code, report.message));
          break;
        case 'log':
          log(report.message);
          break;
        case 'unreadable':
          onUnreadable(report.attribute, report.problem, report.id);
          break;
        case 'progress':
          onIndexProgress?.(report.rows);
          break;
      }
    });
    child.send(options);
  });
}
