import { MatchtreeError } from '../../core/runtime/errors.js';
import { type Bytes, bytesSince } from '../enquiry/ledger.js';
import type { SiteClient } from './client/site-client.js';

/** An agent serves a few streams at once and queues the rest, so more would only wait there. */
export const MOST_CONNECTIONS = 16;

/** One is kept for longer, to spare the next enquiry a handshake. */
const SPARE_IDLE_MS = 60_000;

/** Less than firewalls commonly allow before they drop a quiet connection in silence. */
const LAST_IDLE_MS = 240_000;

interface Connection {
  readonly client: SiteClient;
  /** Those of its wire bytes that some piece of work has been charged with. */
  charged: Bytes;
  expiry?: NodeJS.Timeout;
}

/** The connections to one site. Each is lent to one piece of work at a time, so its wire bytes are that work's. */
export class Connections {
  private readonly idle: Connection[] = [];
  private readonly waiting: (() => void)[] = [];
  private lent = 0;
  private isClosed = false;

  constructor(private readonly connect: () => SiteClient) {}

  /** Adds to `bytes` all that crossed the connection since it was last lent, however the work ends. */
  async lend<Result>(
    deadline: number,
    bytes: Bytes,
    use: (client: SiteClient) => Promise<Result>,
  ): Promise<Result> {
    await this.takeTurn(deadline);
    let connection: Connection | undefined;
    let isSound = true;
    try {
      connection = this.idle.pop() ?? { client: this.connect(), charged: { sent: 0, received: 0 } };
      clearTimeout(connection.expiry);
      return await use(connection.client);
    } catch (error) {
      // It may be dead without knowing, or backing off. A new one finds a site that is back at once.
      isSound = error instanceof MatchtreeError && error.code !== 'unavailable';
      throw error;
    } finally {
      if (connection !== undefined) {
        charge(connection, bytes);
        this.takeBack(connection, isSound);
      }
      this.passTurn();
    }
  }

  /** Those that are lent out close when they come back. */
  close(): void {
    this.isClosed = true;
    [...this.idle].forEach((connection) => this.drop(connection));
  }

  private takeTurn(deadline: number): Promise<void> {
    if (this.lent < MOST_CONNECTIONS) {
      this.lent++;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      const go = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.waiting.splice(this.waiting.indexOf(go), 1);
        const busy = `All ${MOST_CONNECTIONS} connections to the site were busy with earlier enquiries.`;
        reject(new MatchtreeError('unavailable', `${busy} Try again.`));
      }, deadline - Date.now());
      this.waiting.push(go);
    });
  }

  private passTurn(): void {
    const next = this.waiting.shift();
    if (next === undefined) {
      this.lent--;
    } else {
      next();
    }
  }

  private takeBack(connection: Connection, isSound: boolean): void {
    if (!isSound || this.isClosed) {
      connection.client.close();
      return;
    }
    const idleMs = this.idle.push(connection) > 1 ? SPARE_IDLE_MS : LAST_IDLE_MS;
    connection.expiry = setTimeout(() => this.drop(connection), idleMs).unref();
  }

  private drop(connection: Connection): void {
    clearTimeout(connection.expiry);
    this.idle.splice(this.idle.indexOf(connection), 1);
    connection.client.close();
  }
}

function charge(connection: Connection, bytes: Bytes): void {
  const now = connection.client.wireBytes;
  const { sent, received } = bytesSince(connection.charged, now);
  connection.charged = now;
  bytes.sent += sent;
  bytes.received += received;
}
