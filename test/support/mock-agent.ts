import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { onTestFinished } from 'vitest';
import { AgentServiceService } from '../../proto/generated/matchtree/v1/agent.js';
import { directClient } from './direct-client.js';

/**
 * An agent that passes on a real site's answers, through hooks that may alter, delay or withhold them. With
 * no hook it is faithful, so a test's hook is the only fault. Gives its address.
 */
export async function mockAgent(
  site,
  { describe = (description) => description, respond = (response, call) => call.write(response) } = {},
) {
  const real = directClient(site.address);
  const server = new Server();
  server.addService(AgentServiceService, {
    describe: async (_, reply) => reply(null, await describe((await real.describe()).response)),
    enquire: (call) => {
      const onward = real.stream();
      call.on('data', (request) => onward.call.write(request));
      call.on('end', () => onward.call.end());
      call.on('cancelled', () => onward.call.cancel());
      onward.call.on('data', (response) => call.writableEnded || respond(response, call));
      onward.call.on('error', ({ code, details }) => call.emit('error', { code, details }));
      void onward.ended.then(({ status }) => status === 'OK' && call.end());
    },
  });

  const tls = await site.authority.certifyAgent('localhost', 1);
  const identity = ServerCredentials.createSsl(
    Buffer.from(tls.trusted),
    [{ cert_chain: Buffer.from(tls.certificate), private_key: Buffer.from(tls.privateKey) }],
    true,
  );
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', identity);
  onTestFinished(() => server.forceShutdown());
  return { ...site.address, address: `127.0.0.1:${port}`, port };
}
