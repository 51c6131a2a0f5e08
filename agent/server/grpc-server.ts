import { promisify } from 'node:util';
import { type sendUnaryData, Server, type ServerUnaryCall } from '@grpc/grpc-js';
import { HealthImplementation } from 'grpc-health-check';
import { MAX_MESSAGE_BYTES } from '../../core/protocol/limits.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { inServerSpan } from '../../core/runtime/telemetry/grpc-spans.js';
import { AgentServiceClient, AgentServiceService } from '../../proto/generated/matchtree/v1/agent.js';
import { serveDescribe } from './describe.js';
import { serveEnquire } from './enquire.js';
import type { Site } from './site.js';
import { statusOf } from './status.js';
import type { TlsProvider } from './tls-provider.js';
import { Visit } from './visit.js';
import { type EnquireCall, type TimeLimits, WatchedCall } from './watched-call.js';

const HEALTH_CHECK_MS = 250;

/** Bounds what one connection can hold open. Streams beyond those being served only wait anyway. */
export const MOST_STREAMS_PER_CONNECTION = 256;

/**
 * grpc-js would keep for ever the connection of a caller that vanished. A coordinator closes a quiet connection
 * sooner than this, so a ping seldom adds to its ledger.
 */
const KEEPALIVE_MS = { after: 300_000, timeout: 60_000 };

export interface GrpcServerOptions {
  /** HOST:PORT. Port 0 takes any free one. */
  readonly listen: string;
  readonly tls: TlsProvider;
  readonly site: Site;
  readonly isHealthy: () => boolean;
  readonly timeLimits: TimeLimits;
  /** How long streams in progress get to finish when the server stops. */
  readonly graceMs: number;
}

export interface GrpcServer {
  readonly port: number;
  stop(): Promise<void>;
}

export async function startGrpcServer(options: GrpcServerOptions): Promise<GrpcServer> {
  const { site } = options;
  const describe = async (
    call: ServerUnaryCall<Buffer, Buffer>,
    respond: sendUnaryData<Buffer>,
  ): Promise<void> => {
    const visit = new Visit(site, 'describe', call.getAuthContext().sslPeerCertificate?.raw);
    visit.received(call.request.length);
    const refusal = await visit.run(async () => respond(null, await serveDescribe(call.request, visit)));
    if (refusal !== undefined) {
      respond(statusOf(refusal));
    }
  };
  const enquire = async (call: EnquireCall): Promise<void> => {
    const visit = new Visit(site, 'enquire', call.getAuthContext().sslPeerCertificate?.raw);
    const watched = new WatchedCall(call, options.timeLimits, (bytes) => visit.received(bytes));
    const refusal = await visit.run(() => serveEnquire(watched, visit));
    watched.close();
    if (refusal === undefined) {
      call.end();
    } else {
      call.emit('error', statusOf(refusal));
    }
  };

  const server = new Server({
    'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
    'grpc.max_concurrent_streams': MOST_STREAMS_PER_CONNECTION,
    'grpc.enable_channelz': 0,
    'grpc.keepalive_time_ms': KEEPALIVE_MS.after,
    'grpc.keepalive_timeout_ms': KEEPALIVE_MS.timeout,
  });
  // Responses are encoded before they are audited, with their size. Requests are decoded by WatchedCall, since
  // grpc-js would call a malformed one an internal error.
  const asIs = (message: Buffer): Buffer => message;
  const encoded = { requestDeserialize: asIs, responseSerialize: asIs };
  server.addService(
    {
      describe: { ...AgentServiceService.describe, ...encoded },
      enquire: { ...AgentServiceService.enquire, ...encoded },
    },
    {
      describe: (call: ServerUnaryCall<Buffer, Buffer>, respond: sendUnaryData<Buffer>) =>
        void inServerSpan('Describe', call.metadata, () => describe(call, respond)),
      enquire: (call: EnquireCall) => void inServerSpan('Enquire', call.metadata, () => enquire(call)),
    },
  );
  const stopReporting = reportHealth(server, options.isHealthy);

  try {
    const port = await promisify(server.bindAsync.bind(server))(options.listen, options.tls.credentials());
    return { port, stop: () => stop(server, options.graceMs).finally(stopReporting) };
  } catch (error) {
    stopReporting();
    throw new MatchtreeError(
      'failure',
      `The agent cannot listen on ${options.listen}: ${messageOf(error)} Choose another address or port.`,
      { cause: error },
    );
  }
}

function reportHealth(server: Server, isHealthy: () => boolean): () => void {
  const health = new HealthImplementation();
  health.addToServer(server);
  let reported: boolean | undefined;
  const report = (): void => {
    if (reported !== isHealthy()) {
      reported = isHealthy();
      for (const service of ['', AgentServiceClient.serviceName]) {
        health.setStatus(service, reported ? 'SERVING' : 'NOT_SERVING');
      }
    }
  };
  report();
  const timer = setInterval(report, HEALTH_CHECK_MS).unref();
  return () => clearInterval(timer);
}

function stop(server: Server, graceMs: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      server.forceShutdown();
      resolve();
    }, graceMs);
    server.tryShutdown(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
