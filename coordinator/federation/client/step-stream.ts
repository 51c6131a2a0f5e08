import { type ClientDuplexStream, status, type StatusObject } from '@grpc/grpc-js';
import { at } from '../../../core/collections/at.js';
import { frameItem, frameOpening, joinFrames, splitFrames } from '../../../core/protocol/framing.js';
import { malformed } from '../../../core/protocol/malformed.js';
import { Coalescer } from '../../../core/runtime/coalescer.js';
import { MatchtreeError, messageOf } from '../../../core/runtime/errors.js';
import { Open, Opened, Result, Step } from '../../../proto/generated/matchtree/v1/agent.js';
import type { Ledger } from '../../enquiry/ledger.js';
import type { Allowance } from './allowance.js';
import { siteError } from './site-error.js';

export type Action = NonNullable<Step['action']>;
export type Answer = Result['answer'];

interface Request {
  readonly step: Step;
  /** The attribute that it is about, for the ledger. */
  readonly attribute: string | undefined;
}

type NoteAnswer = (bytes: number) => void;

/** Steps that went out together, and whose results are coming in. */
interface Flight {
  readonly awaited: readonly NoteAnswer[];
  readonly answers: Answer[];
  readonly resolve: (answers: Answer[]) => void;
  readonly reject: (error: Error) => void;
}

/** One Enquire stream. It sends together the steps that are asked for together, and pairs them with results. */
export class StepStream {
  /** Resolves when the site has ended the stream, for whatever reason. */
  readonly ended: Promise<void>;
  private readonly steps = new Coalescer<Request | undefined, Answer>((steps) => this.fly(steps));
  private readonly flights: Flight[] = [];
  private unsentOpening: Open | undefined;
  private noteOpened: NoteAnswer | undefined;
  private opened: Opened | undefined;
  private opening: Promise<unknown> | undefined;
  private hasScanned = false;
  private finished = false;
  private failure: Error | undefined;

  constructor(
    private readonly call: ClientDuplexStream<Buffer, Buffer>,
    open: Open,
    private readonly ledger: Ledger,
    readonly allowance: Allowance | undefined,
  ) {
    this.unsentOpening = open;
    call.on('data', (message: Buffer) => this.receive(message));
    call.on('error', (error: StatusObject) => this.fail(siteError(error)));
    this.ended = new Promise((resolve) => {
      call.on('status', ({ code }: StatusObject) => {
        if (code === status.OK) {
          // Messages that came before the status may still be queued in the stream.
          call.once('end', () => this.failUnlessFinished());
        }
        resolve();
      });
    });
  }

  async snapshot(): Promise<Opened> {
    if (this.opened === undefined) {
      await (this.opening ??= this.steps.ask(undefined));
    }
    return this.opened ?? { rows: 0, tallies: [], reference: Buffer.alloc(0) };
  }

  ask(enquiry: number, action: Action, attribute?: string): Promise<Answer> {
    this.hasScanned ||= action.$case === 'scan';
    return this.steps.ask({ step: { enquiry, action }, attribute });
  }

  /** Lets the site release its snapshot. Nobody waits for that: the answer is already whole. */
  finish(): void {
    this.finished = true;
    this.call.end();
  }

  fail(error: Error): void {
    this.failure ??= error;
    this.flights.splice(0).forEach((flight) => flight.reject(error));
    this.call.cancel();
  }

  private failUnlessFinished(): void {
    if (!this.finished) {
      this.fail(malformed('the site ended the stream before it had answered'));
    }
  }

  /** An undefined request asks for nothing but that the stream be open. */
  private async fly(asked: readonly (Request | undefined)[]): Promise<Answer[]> {
    if (this.failure !== undefined) {
      throw this.failure;
    }
    const frames: Uint8Array[] = [];
    const awaited: NoteAnswer[] = [];
    if (this.unsentOpening !== undefined) {
      const frame = frameOpening(Open, this.unsentOpening);
      frames.push(frame);
      this.noteOpened = this.ledger.addRequest('open', undefined, frame.length);
      this.unsentOpening = undefined;
    }
    for (const request of asked) {
      if (request?.step.action !== undefined) {
        const frame = frameItem(Step, request.step);
        frames.push(frame);
        awaited.push(this.ledger.addRequest(request.step.action.$case, request.attribute, frame.length));
      }
    }

    this.ledger.roundTrips += frames.length > 0 ? 1 : 0;
    const answers = await new Promise<Answer[]>((resolve, reject) => {
      this.flights.push({ awaited, answers: [], resolve, reject });
      joinFrames(frames).forEach((message) => this.call.write(message));
      this.land();
    });
    let next = 0;
    return asked.map((request) => (request === undefined ? undefined : answers[next++]));
  }

  private receive(message: Buffer): void {
    try {
      const awaited = this.flights.reduce(
        (sum, flight) => sum + flight.awaited.length - flight.answers.length,
        0,
      );
      const { opening, items } = splitFrames(message, Opened, Result, awaited);
      if ((opening === undefined) === (this.opened === undefined)) {
        throw malformed('the first response, and no other, must say that the stream is open');
      }
      // Before any result is used, since one too many puts those after it against the wrong steps.
      if (items.length > awaited) {
        throw malformed('the site sent a result that was not asked for');
      }
      if (opening !== undefined) {
        this.opened = opening.content;
        this.noteOpened?.(opening.bytes);
        this.land();
      }
      for (const { content, bytes } of items) {
        const flight = at(this.flights, 0);
        at(flight.awaited, flight.answers.length)(bytes);
        // A scan is our own choice to read the whole table, whatever its size.
        this.allowance?.take('bytes', this.hasScanned && content.answer?.$case === 'fetched' ? 0 : bytes);
        flight.answers.push(content.answer);
        this.land();
      }
    } catch (error) {
      this.fail(error instanceof MatchtreeError ? error : malformed(messageOf(error)));
    }
  }

  /** Resolves the oldest flights, as far as they have all their results. */
  private land(): void {
    for (let [flight] = this.flights; flight !== undefined; [flight] = this.flights) {
      if (this.opened === undefined || flight.answers.length < flight.awaited.length) {
        return;
      }
      this.flights.shift();
      flight.resolve(flight.answers);
    }
  }
}
