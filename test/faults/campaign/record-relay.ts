import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

const HEADER_BYTES = 5;

export interface WireFault {
  readonly direction: 'to the agent' | 'to the coordinator';
  /** From 1, on a new connection. */
  readonly record: number;
  /** The share of that record which still gets through, below 1. */
  readonly share: number;
  /** After a stall nothing passes either way, not even the closing of a socket. */
  readonly kind: 'cut' | 'stall';
}

/**
 * A relay on loopback that breaks a connection at a chosen TLS record. Every message travels in one record
 * or more, and so do the handshake and HTTP/2's own frames.
 */
export async function startRecordRelay(port: number, targetPort: number) {
  const sockets = new Set<Socket>();
  let armed: { fault: WireFault; struck?: Socket } | undefined;
  let refusing = false;

  const server = createServer({ noDelay: true, allowHalfOpen: true }, (caller) => {
    if (refusing) {
      caller.destroy();
      return;
    }
    const target = connect({ host: '127.0.0.1', port: targetPort, noDelay: true, allowHalfOpen: true });
    const trap = armed;
    let isBroken = false;

    const forward = (from: Socket, to: Socket, direction: WireFault['direction']) => {
      let held = Buffer.alloc(0);
      let records = 0;
      const strike = (record: Buffer) => {
        isBroken = true;
        trap.struck = caller;
        to.write(record.subarray(0, Math.floor(trap.fault.share * record.length)), () => {
          if (trap.fault.kind === 'cut') {
            from.destroy();
            to.destroy();
          }
        });
      };
      from.on('data', (data) => {
        held = Buffer.concat([held, data]);
        while (
          !isBroken &&
          held.length >= HEADER_BYTES &&
          held.length >= HEADER_BYTES + held.readUInt16BE(3)
        ) {
          const record = held.subarray(0, HEADER_BYTES + held.readUInt16BE(3));
          held = held.subarray(record.length);
          records++;
          if (trap === armed && trap?.fault.direction === direction && trap.fault.record === records) {
            strike(record);
          } else {
            to.write(record);
          }
        }
      });
      from.on('end', () => isBroken || to.end());
      from.on('error', () => isBroken || to.destroy());
      from.on('close', () => sockets.delete(from));
      sockets.add(from);
    };
    forward(caller, target, 'to the agent');
    forward(target, caller, 'to the coordinator');
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  const cutAll = () => sockets.forEach((socket) => socket.destroy());
  return {
    /** While `during` runs, there is no connection and none can be made. */
    async refuse(during: () => Promise<unknown>) {
      refusing = true;
      cutAll();
      await during().finally(() => (refusing = false));
    },
    /** `during` can get the caller's socket, once the fault has struck it. Afterwards every connection is cut. */
    async withFault<Result>(fault: WireFault, during: (struck: () => Socket | undefined) => Promise<Result>) {
      const trap = (armed = { fault, struck: undefined });
      try {
        return await during(() => trap.struck);
      } finally {
        armed = undefined;
        cutAll();
      }
    },
    async close() {
      cutAll();
      await once(server.close(), 'close');
    },
  };
}
