import { type ChannelCredentials, Client, credentials, status } from '@grpc/grpc-js';
import { service as healthService } from 'grpc-health-check';
import { onTestFinished } from 'vitest';
import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import {
  AgentServiceService,
  EnquireRequest,
  EnquireResponse,
} from '../../proto/generated/matchtree/v1/agent.js';

export function credentialsOf({ trusted, privateKey, certificate }: SiteAddress['tls']) {
  return credentials.createSsl(Buffer.from(trusted), Buffer.from(privateKey), Buffer.from(certificate));
}

/** Every field of a request that has a default, by name. The encoder wants its own, and ignores the rest. */
const DEFAULTS = {
  ...{
    purpose: '',
    investigator: '',
    withTallies: false,
    standing: false,
    steps: [],
    enquiry: 0,
    terms: [],
    withCounts: false,
  },
  ...{ attributes: [], gaps: [], runs: [], bitmap: Buffer.alloc(0), base: 0 },
};

function withDefaults(part) {
  if (typeof part !== 'object' || part instanceof Uint8Array) {
    return part;
  }
  if (Array.isArray(part)) {
    return part.map(withDefaults);
  }
  const fields = Object.entries(part).map(([name, field]) => [name, withDefaults(field)]);
  return { ...DEFAULTS, ...Object.fromEntries(fields) };
}

const encode = (request) =>
  Buffer.isBuffer(request) ? request : Buffer.from(EnquireRequest.encode(withDefaults(request)).finish());

/** A caller that speaks the protocol itself, with none of the coordinator's care. Statuses go by name. */
export function directClient(site: SiteAddress, identity: ChannelCredentials = credentialsOf(site.tls)) {
  const client = new Client(site.address, identity, {
    'grpc.ssl_target_name_override': site.serverName,
    'grpc.enable_http_proxy': 0,
    'grpc.use_local_subchannel_pool': 1,
  });
  onTestFinished(() => client.close());

  const unary = ({ path, requestSerialize, responseDeserialize }, request) =>
    new Promise((resolve) => {
      client.makeUnaryRequest(path, requestSerialize, responseDeserialize, request, (error, response) =>
        resolve({ status: status[error?.code ?? status.OK], response }),
      );
    });

  /** Its `call` takes partial requests, or bytes. */
  const stream = () => {
    const call = client.makeBidiStreamRequest(AgentServiceService.enquire.path, encode, (bytes) =>
      EnquireResponse.decode(bytes),
    );
    const responses: EnquireResponse[] = [];
    call.on('data', (response) => responses.push(response));
    const ended = new Promise((resolve) => {
      call.on('error', ({ code, details, metadata }) =>
        resolve({ status: status[code], details, per: metadata.get('matchtree-limit-per')[0], responses }),
      );
      call.on('status', ({ code, details }) => {
        if (code === status.OK) {
          call.on('end', () => resolve({ status: 'OK', details, responses }));
        }
      });
    });
    return { call, responses, ended };
  };
  const describe = (known = Buffer.alloc(0)) => unary(AgentServiceService.describe, { known });

  return {
    describe,
    stream,
    health: (service = '') => unary(healthService.Check, { service }),
    /** What opens the site's first dataset. */
    async opening() {
      const [{ name, revision }] = (await describe()).response.datasets;
      return { dataset: name, revision };
    },
    /** Sends these requests on one stream, closes it, and gives all that came back. */
    exchange(...requests) {
      const { call, ended } = stream();
      requests.forEach((request) => call.write(request));
      call.end();
      return ended;
    },
  };
}

export const step = ($case: string, value: object, enquiry = 0) => ({ enquiry, action: { $case, value } });
