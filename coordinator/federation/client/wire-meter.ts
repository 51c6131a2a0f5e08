import type { Socket } from 'node:net';
import { ChannelCredentials } from '@grpc/grpc-js';
import type { Bytes } from '../../enquiry/ledger.js';

type CreateConnector = ChannelCredentials['_createSecureConnector'];

/**
 * Credentials that also count the bytes on the TCP sockets beneath TLS: all that crosses the wire but TCP's
 * and IP's own headers. grpc-js offers no public way to those sockets. This uses its semi-internal connector
 * interface, which is why its version is pinned and a test holds these counts to a relay's.
 */
export class WireMeter extends ChannelCredentials {
  private readonly sockets = new Set<Socket>();
  private readonly closed: Bytes = { sent: 0, received: 0 };
  private isCutOff = false;

  constructor(private readonly inner: ChannelCredentials) {
    super();
  }

  /** Over every connection made so far, handshakes included. */
  get bytes(): Bytes {
    const total = { ...this.closed };
    this.sockets.forEach((socket) => addSocket(total, socket));
    return total;
  }

  /** Ends the sockets without waiting for their peer, and any that is still being connected. */
  cutOff(): void {
    this.isCutOff = true;
    this.sockets.forEach((socket) => socket.destroy());
  }

  override _createSecureConnector(...parameters: Parameters<CreateConnector>): ReturnType<CreateConnector> {
    const connector = this.inner._createSecureConnector(...parameters);
    return {
      connect: (socket) => {
        this.watch(socket);
        return connector.connect(socket);
      },
      waitForReady: () => connector.waitForReady(),
      getCallCredentials: () => connector.getCallCredentials(),
      destroy: () => connector.destroy(),
    };
  }

  override _isSecure(): boolean {
    return true;
  }

  /** Equal credentials would share sockets, and so each other's bytes. */
  override _equals(other: ChannelCredentials): boolean {
    return other === this;
  }

  private watch(socket: Socket): void {
    this.sockets.add(socket);
    socket.once('close', () => {
      this.sockets.delete(socket);
      addSocket(this.closed, socket);
    });
    if (this.isCutOff) {
      socket.destroy();
    }
  }
}

function addSocket(total: Bytes, socket: Socket): void {
  total.sent += socket.bytesWritten;
  total.received += socket.bytesRead;
}
