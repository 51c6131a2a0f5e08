import type { ServerDuplexStream } from '@grpc/grpc-js';
import { joinFrames } from '../../core/protocol/framing.js';
import { malformed } from '../../core/protocol/malformed.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { EnquireRequest } from '../../proto/generated/matchtree/v1/agent.js';

/** A snapshot holds a connection, and holds back vacuum in the organisation's database, so it must end. */
export interface TimeLimits {
  /** How long the agent waits for the caller to send or to read. */
  readonly idleMs: number;
  readonly totalMs: number;
}

export type EnquireCall = ServerDuplexStream<Buffer, Buffer>;

/** One Enquire stream, with its time limits. */
export class WatchedCall {
  private cutOffBy: MatchtreeError | undefined;
  private interrupt: ((reason: MatchtreeError) => void) | undefined;
  private readonly requests: AsyncIterator<Buffer, undefined>;
  private readonly totalTimer: NodeJS.Timeout;

  constructor(
    private readonly call: EnquireCall,
    private readonly limits: TimeLimits,
    private readonly onReceived: (bytes: number) => void,
  ) {
    // Left to itself, the iterator would destroy the stream before its status was sent.
    this.requests = call.iterator({ destroyOnReturn: false });
    this.totalTimer = this.cutAfter(limits.totalMs, 'was open');
    call.on('cancelled', () => {
      if (!call.writableEnded) {
        this.cut(new MatchtreeError('unavailable', 'The caller went away.'));
      }
    });
  }

  /** Undefined once the caller has closed its half. */
  async receive(): Promise<EnquireRequest | undefined> {
    const { value: message } = await this.waitForCaller(this.requests.next());
    this.onReceived(message?.length ?? 0);
    try {
      return message === undefined ? undefined : EnquireRequest.decode(message);
    } catch {
      throw malformed('a request cannot be decoded');
    }
  }

  /** Waits for each message to be taken, so that a caller who does not read cannot pile them up. */
  async send(frames: readonly Uint8Array[]): Promise<void> {
    for (const message of joinFrames(frames)) {
      await this.waitForCaller(new Promise((resolve) => this.call.write(message, resolve)));
    }
  }

  /** Waits for one piece of work at a time, but rejects as soon as the caller cancels or a limit is passed. */
  unlessCutOff<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      work.then(resolve, reject);
      if (this.cutOffBy !== undefined) {
        reject(this.cutOffBy);
      }
    });
  }

  close(): void {
    clearTimeout(this.totalTimer);
  }

  private cut(reason: MatchtreeError): void {
    this.cutOffBy ??= reason;
    this.interrupt?.(reason);
  }

  private async waitForCaller<Result>(caller: Promise<Result>): Promise<Result> {
    const timer = this.cutAfter(this.limits.idleMs, 'was idle');
    try {
      return await this.unlessCutOff(caller);
    } finally {
      clearTimeout(timer);
    }
  }

  private cutAfter(milliseconds: number, state: string): NodeJS.Timeout {
    return setTimeout(() => {
      const message = `The stream ${state} for ${milliseconds / 1000} s, which is this agent's limit. Send smaller batches.`;
      this.cut(new MatchtreeError('limit', message));
    }, milliseconds);
  }
}
