import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import { connect, createServer, type TLSSocket } from 'node:tls';
import { constants, createGunzip, createGzip } from 'node:zlib';
import type { TlsIdentity } from '../../core/runtime/certificates/authority.js';

/**
 * What the link would carry if it were compressed beneath TLS. The relay ends TLS on each side, passes the
 * traffic through gzip and back, and counts it in between. TLS's own framing (about 0.1 %) is left out,
 * which favours the baseline.
 */
export async function startGzipRelay(agentAddress: string, agentTls: TlsIdentity, partnerTls: TlsIdentity) {
  const counted = { bytes: 0 };
  const secure = (tls: TlsIdentity) => ({
    cert: tls.certificate,
    key: tls.privateKey,
    ca: tls.trusted,
    ALPNProtocols: ['h2'],
  });
  const forward = (from: TLSSocket, to: TLSSocket) => {
    const eagerly = { flush: constants.Z_SYNC_FLUSH, chunkSize: 1 << 18 };
    const gzip = createGzip(eagerly).on('data', (data: Buffer) => (counted.bytes += data.length));
    pipeline(from.setNoDelay(), gzip, createGunzip(eagerly), to, () => undefined);
  };
  const server = createServer({ ...secure(agentTls), requestCert: true }, (caller) => {
    const port = Number(agentAddress.split(':')[1]);
    const agent = connect({ ...secure(partnerTls), host: '127.0.0.1', port, servername: 'localhost' });
    forward(caller, agent);
    forward(agent, caller);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    counted,
    close: () => server.close(),
  };
}
