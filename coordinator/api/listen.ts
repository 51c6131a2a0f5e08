import type { Socket } from 'node:net';
import type { Cleanup } from '../../core/runtime/cleanup.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { createApp } from './app.js';
import type { Service } from '../service/service.js';

/** Longer than an enquiry's usual deadline, and within the 30 s that Kubernetes allows unless told otherwise. */
const GRACE_MS = 15_000;

/** Serves the API and the console until the cleanup runs. Gives the address at which users reach them. */
export async function listen(service: Service, cleanup: Cleanup): Promise<string> {
  const { settings, work } = service;
  const app = await createApp(service);

  const sockets = new Set<Socket>();
  app.server.on('connection', (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  app.server.on('request', (_, response) =>
    work.add(new Promise((resolve) => response.once('close', resolve))),
  );
  cleanup.add(async () => {
    const closed = app.close();
    await work.finish(GRACE_MS);
    // Browsers keep connections open that they have not used, or not even finished making.
    sockets.forEach((socket) => socket.destroy());
    await closed;
  });

  const { host, port } = settings.listen;
  const listening = await app.listen({ host, port }).catch((error: unknown) => {
    throw new MatchtreeError(
      'failure',
      `The coordinator cannot listen on ${host}:${port}: ${messageOf(error)}. Choose another port with --port.`,
      { cause: error },
    );
  });
  // Fastify does not know that the server which it was given has TLS.
  return settings.url ?? listening.replace(/^http:/, settings.https === undefined ? 'http:' : 'https:');
}
