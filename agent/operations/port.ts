import { fastify } from 'fastify';
import { ADDRESS_FORM, parseAddress } from '../../core/runtime/address.js';
import { badInput, MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import type { Condition } from './condition.js';
import { Metrics } from './metrics.js';

const REQUEST_TIMEOUT_MS = 10_000;

export interface OperationsPort {
  readonly url: string;
  readonly metrics: Metrics;
  close(): Promise<void>;
}

/** Plain HTTP without a login, for the organisation's own monitoring. It answers from memory, and changes nothing. */
export async function openOperationsPort(listen: string, condition: Condition): Promise<OperationsPort> {
  const address = parseAddress(listen);
  if (address === undefined) {
    throw badInput(`The operations port cannot listen on "${listen}". ${ADDRESS_FORM}`);
  }
  const metrics = new Metrics(condition);
  const server = fastify({ requestTimeout: REQUEST_TIMEOUT_MS, forceCloseConnections: true });

  server.get('/healthz', () => ({ alive: true }));
  server.get('/readyz', (_, reply) => {
    const problems = condition.problems();
    const ready = problems.length === 0;
    return reply.code(ready ? 200 : 503).send({ ready, problems });
  });
  server.get('/metrics', async (_, reply) =>
    reply.type('text/plain; version=0.0.4; charset=utf-8').send(await metrics.scrape()),
  );

  try {
    return { url: await server.listen(address), metrics, close: () => server.close() };
  } catch (error) {
    throw new MatchtreeError(
      'failure',
      `The operations port cannot listen on ${listen}: ${messageOf(error)}. ` +
        'Give another address in "operations.listen" or with --operations.',
      { cause: error },
    );
  }
}
