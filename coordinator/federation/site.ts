import { isInDate } from '../../core/runtime/certificates/checks.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import type { DescribeResponse } from '../../proto/generated/matchtree/v1/agent.js';
import { type Bytes, Ledger } from '../enquiry/ledger.js';
import { Allowance } from './client/allowance.js';
import { type Described, SiteClient } from './client/site-client.js';
import { Connections } from './connections.js';
import type { JoinedSite } from './folder/joined-site.js';

/** A site that is silent for this long is down. */
const FAIR_WAIT_MS = 5000;

/** A timer may fire this much before its deadline. */
const EARLY_MS = 20;

/** What some work at one site has cost. */
export interface Cost {
  /** On the wire. */
  readonly bytes: Bytes;
  readonly ledger: Ledger;
}

export function noCost(ledger = new Ledger()): Cost {
  return { bytes: { sent: 0, received: 0 }, ledger };
}

/** How the latest call for a description went. */
export interface Health {
  readonly checkedAt: number;
  readonly milliseconds: number;
  readonly problem: string | undefined;
}

/** A site that we have joined: its connections, and what it last said of itself. */
export class Site {
  readonly name: string;
  health: Health | undefined;
  private readonly described: Described = {};
  private readonly connections: Connections;

  constructor(public joined: JoinedSite) {
    this.name = joined.address.name;
    this.connections = new Connections(() => new SiteClient(joined.address, this.described));
  }

  /** It outlasts a failure, so that a site which is down can still be shown. */
  get description(): DescribeResponse | undefined {
    return this.described.description;
  }

  /** The site is asked only if its last description is older than `mostAgeMs`, or it has failed since. */
  async describe(deadline: number, cost: Cost, mostAgeMs = 0): Promise<DescribeResponse> {
    const { description, health } = this;
    const isFresh = health !== undefined && Date.now() - health.checkedAt < mostAgeMs;
    if (description !== undefined && isFresh && health.problem === undefined) {
      return description;
    }
    const started = performance.now();
    const note = (problem?: string): void => {
      this.health = { checkedAt: Date.now(), milliseconds: performance.now() - started, problem };
    };
    try {
      const fresh = await this.withClient(deadline, cost, (client) => {
        cost.ledger.roundTrips++;
        return client.describe({ deadline });
      });
      note();
      return fresh;
    } catch (error) {
      // One caller's haste says nothing of the site, and everyone sees its health.
      if (Date.now() < deadline - EARLY_MS || performance.now() - started >= FAIR_WAIT_MS) {
        note(messageOf(error));
      }
      throw error;
    }
  }

  withClient<Result>(
    deadline: number,
    cost: Cost,
    use: (client: SiteClient) => Promise<Result>,
    allowance = new Allowance(),
  ): Promise<Result> {
    if (!isInDate(this.joined.lifetime)) {
      // The site would only drop the connection, without a reason.
      return Promise.reject(new MatchtreeError('refused', this.joined.expiryWarning ?? ''));
    }
    return this.connections.lend(deadline, cost.bytes, (client) => {
      client.allowance = allowance;
      return use(client);
    });
  }

  close(): void {
    this.connections.close();
  }
}
