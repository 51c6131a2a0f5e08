import { once } from 'node:events';
import { createServer } from 'node:net';

import { MatchtreeError } from '../errors.js';

export const LOOPBACK = '127.0.0.1';

/** A port that was free a moment ago. Anyone may take it before the caller does. */
export async function findFreePort(): Promise<number> {
  const server = createServer((socket) => socket.destroy());
  await once(server.listen({ port: 0, host: LOOPBACK, exclusive: true }), 'listening');
  const address = server.address();
  await once(server.close(), 'close');

  if (address === null || typeof address === 'string') {
    throw new MatchtreeError('failure', `The system gave no port on ${LOOPBACK}. Check its network set-up.`);
  }
  return address.port;
}
