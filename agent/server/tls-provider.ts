import { experimental, type ServerCredentials } from '@grpc/grpc-js';
import type { TlsIdentity } from '../../core/runtime/certificates/authority.js';

/** Lets a renewed certificate, or a newly trusted authority, apply to new connections without a restart. */
export class TlsProvider {
  private readonly onTrusted = new Set<experimental.CaCertificateUpdateListener>();
  private readonly onIdentity = new Set<experimental.IdentityCertificateUpdateListener>();

  constructor(private tls: TlsIdentity) {}

  credentials(): ServerCredentials {
    const provider: experimental.CertificateProvider = {
      addCaCertificateListener: (listener) => this.listen(this.onTrusted, listener),
      removeCaCertificateListener: (listener) => this.onTrusted.delete(listener),
      addIdentityCertificateListener: (listener) => this.listen(this.onIdentity, listener),
      removeIdentityCertificateListener: (listener) => this.onIdentity.delete(listener),
    };
    const requireClientCertificate = true;
    return experimental.createCertificateProviderServerCredentials(
      provider,
      provider,
      requireClientCertificate,
    );
  }

  update(tls: TlsIdentity): void {
    this.tls = tls;
    this.announce();
  }

  private listen<Own>(listeners: Set<Own>, listener: Own): void {
    listeners.add(listener);
    // grpc-js adds its listeners before it can hear them.
    queueMicrotask(() => this.announce());
  }

  private announce(): void {
    const { trusted, certificate, privateKey } = this.tls;
    this.onTrusted.forEach((listener) => listener({ caCertificate: Buffer.from(trusted) }));
    this.onIdentity.forEach((listener) =>
      listener({ certificate: Buffer.from(certificate), privateKey: Buffer.from(privateKey) }),
    );
  }
}
