import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A TCP relay to a port on loopback. It counts the bytes that pass, and can hold each for a while. */
export async function startRelay(targetPort: number, oneWayDelayMs = 0) {
  const bytes = { sent: 0, received: 0 };
  const sockets = new Set<Socket>();
  // Timers of one duration fire in the order in which they were set, so the bytes stay in order.
  const later = (action: () => void) => (oneWayDelayMs === 0 ? action() : setTimeout(action, oneWayDelayMs));

  const forward = (from: Socket, to: Socket, direction: keyof typeof bytes) => {
    sockets.add(from);
    from.on('data', (data) => {
      bytes[direction] += data.length;
      later(() => to.write(data));
    });
    from.on('error', () => to.destroy());
    from.on('close', () => {
      sockets.delete(from);
      later(() => to.end());
    });
  };
  const server = createServer({ noDelay: true }, (caller) => {
    const target = connect({ host: '127.0.0.1', port: targetPort, noDelay: true });
    forward(caller, target, 'sent');
    forward(target, caller, 'received');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const cut = () => sockets.forEach((socket) => socket.destroy());
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** As the caller sees them. */
    bytes,
    /** Breaks the connections that are open, as a network fault would. */
    cut,
    /** Breaks them at the target's side only, so that what callers send as they leave is still counted. */
    async cutBeyond() {
      const closed = [...sockets].map((socket) => new Promise((resolve) => socket.once('close', resolve)));
      sockets.forEach((socket) => socket.remotePort === targetPort && socket.destroy());
      await Promise.all(closed);
    },
    async close() {
      cut();
      await once(server.close(), 'close');
    },
  };
}
