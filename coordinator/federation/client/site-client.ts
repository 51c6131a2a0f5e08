import { credentials, type Metadata } from '@grpc/grpc-js';
import { at } from '../../../core/collections/at.js';
import { MAX_MESSAGE_BYTES } from '../../../core/protocol/limits.js';
import { malformed } from '../../../core/protocol/malformed.js';
import type { TlsIdentity } from '../../../core/runtime/certificates/authority.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { inClientSpan } from '../../../core/runtime/telemetry/grpc-spans.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import {
  Access,
  AgentServiceClient,
  AgentServiceService,
  type Attribute,
  type Dataset,
  type DescribeResponse,
  type Opened,
} from '../../../proto/generated/matchtree/v1/agent.js';
import type { Bytes, Ledger } from '../../enquiry/ledger.js';
import type { Session } from '../../enquiry/session.js';
import type { SiteCounts } from '../../model/matcher.js';
import type { Allowance } from './allowance.js';
import { chooseDataset } from './choose-dataset.js';
import { readDescription } from './read-description.js';
import { siteError } from './site-error.js';
import { StepStream } from './step-stream.js';
import { WireEnquiry } from './wire-enquiry.js';
import { WireMeter } from './wire-meter.js';

/** grpc-js would back off for up to two minutes, during which a site that is back would seem to be down. */
const RECONNECT_MS = { first: 100, most: 2000 };

/** While a stream is open, a silent peer is probed, and given up if it does not answer. */
const KEEPALIVE_MS = { after: 60_000, timeout: 60_000 };

/** grpc-js closes only with the peer's help, so each call to a site that has stalled would leave a socket for good. */
const CLOSING_MS = 500;

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\]):\d+$/;

const asIs = (message: Buffer): Buffer => message;

/** How to reach a site. */
export interface SiteAddress {
  readonly name: string;
  /** HOST:PORT. */
  readonly address: string;
  /** The name in the agent's certificate, if that is not the address's host. */
  readonly serverName?: string;
  readonly tls: TlsIdentity;
}

/** What a site last said of itself. Several connections to it may share this. */
export interface Described {
  description?: DescribeResponse;
}

export interface StreamOptions {
  /** Needed only if the site publishes several. */
  readonly dataset?: string | undefined;
  /** If given, the site must compare its attributes just as we do. */
  readonly entity?: EntityType;
  readonly withTallies: boolean;
  readonly purpose: string;
  readonly investigator: string;
  /** Nobody is at the keyboard. The site must grant `watch`. */
  readonly standing?: boolean | undefined;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
  readonly ledger: Ledger;
}

export interface SessionOptions extends StreamOptions {
  readonly entity: EntityType;
}

/** A stream on a fresh snapshot, and the description that it was opened by. */
export interface SiteStream {
  readonly stream: StepStream;
  readonly dataset: Dataset;
  readonly description: DescribeResponse;
}

/** A session, with what is known of it beyond what a strategy needs. */
export interface SiteSession extends Session {
  /** The attributes whose values the site lets us fetch. */
  readonly readable: ReadonlySet<string>;
  opened(): Promise<Opened>;
}

/** The connection to one site. It connects when first used, and again after a failure. */
export class SiteClient {
  readonly name: string;
  /** For the streams opened from now on. An agent that we run ourselves needs none. */
  allowance: Allowance | undefined;
  private readonly meter: WireMeter;
  private readonly client: AgentServiceClient;
  private readonly openStreams = new Set<Promise<void>>();

  constructor(
    site: SiteAddress,
    private readonly described: Described = {},
  ) {
    const { trusted, privateKey, certificate } = site.tls;
    this.name = site.name;
    this.meter = new WireMeter(
      credentials.createSsl(Buffer.from(trusted), Buffer.from(privateKey), Buffer.from(certificate)),
    );
    this.client = new AgentServiceClient(site.address, this.meter, {
      ...(site.serverName !== undefined && { 'grpc.ssl_target_name_override': site.serverName }),
      'grpc.enable_http_proxy': LOOPBACK.test(site.address) ? 0 : 1,
      'grpc.service_config_disable_resolution': 1,
      'grpc.use_local_subchannel_pool': 1,
      'grpc.enable_channelz': 0,
      // A replayed stream would see another snapshot and be charged twice. This stops transparent retries too.
      'grpc.enable_retries': 0,
      'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
      // HTTP/2's usual 64 KB would throttle a transfer on any link with latency.
      'grpc-node.flow_control_window': MAX_MESSAGE_BYTES,
      'grpc.initial_reconnect_backoff_ms': RECONNECT_MS.first,
      'grpc.max_reconnect_backoff_ms': RECONNECT_MS.most,
      'grpc.keepalive_time_ms': KEEPALIVE_MS.after,
      'grpc.keepalive_timeout_ms': KEEPALIVE_MS.timeout,
    });
  }

  /** Every byte that has crossed the wire to and from this site, TLS and handshakes included. */
  get wireBytes(): Bytes {
    return this.meter.bytes;
  }

  /** Lends a session on a fresh snapshot. */
  withSession<Result>(
    options: SessionOptions,
    use: (session: SiteSession) => Promise<Result>,
  ): Promise<Result> {
    return this.withStream(options, (stream) => use(sessionOn(stream, this.name, options)));
  }

  /** `use` is called a second time if the site has changed since it last described itself. */
  async withStream<Result>(
    options: StreamOptions,
    use: (stream: SiteStream) => Promise<Result>,
  ): Promise<Result> {
    const run = (description: DescribeResponse): Promise<Result> =>
      inClientSpan('Enquire', (metadata) => this.runStream(description, metadata, options, use));
    const remembered = this.described.description;
    if (remembered !== undefined) {
      try {
        return await run(remembered);
      } catch (error) {
        // The site may have changed its datasets since it described them.
        if (!(error instanceof MatchtreeError && error.code === 'refused')) {
          throw error;
        }
      }
    }
    options.ledger.roundTrips++;
    return run(await this.describe(options));
  }

  /** Resolves once the streams used so far have ended at both sides, so that `wireBytes` has their last bytes. */
  async streamsEnded(): Promise<void> {
    await Promise.all(this.openStreams);
  }

  close(): void {
    this.client.close();
    setTimeout(() => this.meter.cutOff(), CLOSING_MS).unref();
  }

  /** What the site publishes to us now, and what we may do with it. Later sessions go by this answer. */
  async describe({ deadline }: Pick<SessionOptions, 'deadline'>): Promise<DescribeResponse> {
    const known = this.described.description;
    const request = { known: known?.digest ?? Buffer.alloc(0) };
    const { path, requestSerialize } = AgentServiceService.describe;
    const message = await inClientSpan(
      'Describe',
      (metadata) =>
        new Promise<Buffer>((resolve, reject) => {
          this.client.makeUnaryRequest(
            path,
            requestSerialize,
            asIs,
            request,
            metadata,
            { deadline },
            (error, response) =>
              error === null ? resolve(response ?? Buffer.alloc(0)) : reject(siteError(error)),
          );
        }),
    );
    const answer = readDescription(message);
    const description = answer.unchanged ? known : answer;
    if (description === undefined) {
      throw malformed('the site called a description unchanged that it had not given');
    }
    this.described.description = description;
    return description;
  }

  private async runStream<Result>(
    description: DescribeResponse,
    metadata: Metadata,
    {
      dataset: name,
      entity,
      withTallies,
      purpose,
      investigator,
      standing = false,
      deadline,
      ledger,
    }: StreamOptions,
    use: (stream: SiteStream) => Promise<Result>,
  ): Promise<Result> {
    const dataset = chooseDataset(description, name, entity);
    const call = this.client.makeBidiStreamRequest(AgentServiceService.enquire.path, asIs, asIs, metadata, {
      deadline,
    });
    const open = {
      dataset: dataset.name,
      revision: dataset.revision,
      purpose,
      investigator,
      withTallies,
      standing,
    };
    const stream = new StepStream(call, open, ledger, this.allowance);
    this.openStreams.add(stream.ended);
    void stream.ended.then(() => this.openStreams.delete(stream.ended));

    try {
      const result = await use({ stream, dataset, description });
      stream.finish();
      return result;
    } catch (error) {
      stream.fail(new MatchtreeError('failure', 'The session was abandoned.', { cause: error }));
      throw error;
    }
  }
}

function sessionOn(
  { stream, dataset, description }: SiteStream,
  site: string,
  { withTallies, ledger }: SessionOptions,
): SiteSession {
  const tallied = withTallies ? dataset.attributes.map(({ name }) => name) : [];
  const namesWhere = (test: (attribute: Attribute) => boolean): Set<string> =>
    new Set(dataset.attributes.filter(test).map(({ name }) => name));
  let enquiries = 0;
  let counts: Promise<SiteCounts> | undefined;
  return {
    origin: { site, dataset: dataset.name },
    attributes: namesWhere(({ access }) => access === Access.ACCESS_COMPARE || access === Access.ACCESS_READ),
    readable: namesWhere(({ access }) => access === Access.ACCESS_READ),
    mostCandidates: description.budgets?.perEnquiry?.candidates,
    opened: () => stream.snapshot(),
    counts: () => (counts ??= stream.snapshot().then((opened) => countsOf(opened, tallied))),
    start: (predicates) => new WireEnquiry(stream, enquiries++, dataset, ledger, predicates),
  };
}

function countsOf({ rows, tallies }: Opened, tallied: readonly string[]): SiteCounts {
  if (tallies.length !== tallied.length || tallies.some(({ values, squares }) => squares < values)) {
    throw malformed('the stream was not opened with a possible tally for each attribute asked');
  }
  return { rows, tallies: new Map(tallied.map((attribute, index) => [attribute, at(tallies, index)])) };
}
