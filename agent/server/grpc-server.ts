import { promisify } from 'node:util';
import { type handleUnaryCall, Server, ServerCredentials } from '@grpc/grpc-js';
import type { HealthImplementation } from 'grpc-health-check';
import { MAX_MESSAGE_BYTES } from '../../core/protocol/limits.js';
import type { TlsIdentity } from '../../core/runtime/certificates.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { SEMANTICS_VERSION } from '../../core/values/normalise.js';
import {
  AgentServiceService,
  type DescribeRequest,
  type DescribeResponse,
} from '../../proto/generated/matchtree/v1/agent.js';
import { CellBudget } from '../query/found-rows.js';
import { type Published, serveEnquire } from './enquire.js';
import { describeFault, statusOf } from './status.js';
import { type EnquireCall, type TimeLimits, WatchedCall } from './watched-call.js';

/** About 32 MB: a few scans, or some thousands of enquiries. Beyond it, candidates are read again. */
const KEPT_CELL_CHARACTERS = 32 * 1024 * 1024;

/** How long streams in progress get to finish when the agent stops. */
const SHUTDOWN_GRACE_MS = 2000;

export interface GrpcServerOptions {
  readonly site: string;
  /** HOST:PORT. Port 0 takes any free one. */
  readonly listen: string;
  readonly tls: TlsIdentity;
  readonly published: readonly Published[];
  readonly health: HealthImplementation;
  readonly timeLimits: TimeLimits;
  readonly log: (message: string) => void;
}

export interface GrpcServer {
  readonly port: number;
  stop(): Promise<void>;
}

export async function startGrpcServer(options: GrpcServerOptions): Promise<GrpcServer> {
  const { site, published, tls } = options;
  const budget = new CellBudget(KEPT_CELL_CHARACTERS);

  const describe: handleUnaryCall<DescribeRequest, DescribeResponse> = (_, respond) => {
    respond(null, { site, semantics: SEMANTICS_VERSION, datasets: published.map((one) => one.description) });
  };
  const enquire = async (call: EnquireCall): Promise<void> => {
    const watched = new WatchedCall(call, options.timeLimits);
    try {
      await serveEnquire(watched, published, budget);
      call.end();
    } catch (error) {
      if (!(error instanceof MatchtreeError) && !call.cancelled) {
        options.log(`An enquiry failed: ${describeFault(error)}`);
      }
      call.emit('error', statusOf(error));
    } finally {
      watched.close();
    }
  };

  const server = new Server({
    'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
    'grpc.enable_channelz': 0,
  });
  // Responses are already encoded, by core/protocol/framing.ts. Requests are decoded by WatchedCall, since
  // grpc-js would call a malformed one an internal error.
  const asIs = (message: Buffer): Buffer => message;
  const framed = { ...AgentServiceService.enquire, requestDeserialize: asIs, responseSerialize: asIs };
  server.addService(
    { ...AgentServiceService, enquire: framed },
    { describe, enquire: (call: EnquireCall) => void enquire(call) },
  );
  options.health.addToServer(server);

  const requireClientCertificate = true;
  const credentials = ServerCredentials.createSsl(
    Buffer.from(tls.trusted),
    [{ cert_chain: Buffer.from(tls.certificate), private_key: Buffer.from(tls.privateKey) }],
    requireClientCertificate,
  );
  try {
    const port = await promisify(server.bindAsync.bind(server))(options.listen, credentials);
    return { port, stop: () => stop(server) };
  } catch (error) {
    throw new MatchtreeError(
      'failure',
      `The agent cannot listen on ${options.listen}: ${messageOf(error)} Choose another address or port.`,
      { cause: error },
    );
  }
}

function stop(server: Server): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      server.forceShutdown();
      resolve();
    }, SHUTDOWN_GRACE_MS);
    server.tryShutdown(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
