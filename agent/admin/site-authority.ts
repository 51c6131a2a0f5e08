import { Authority } from '../../core/runtime/certificates/authority.js';
import { badInput } from '../../core/runtime/errors.js';
import type { SiteFile } from '../config/site-file.js';
import { readKey, type SiteCertificates } from '../config/site-tls.js';

export const AUTHORITY_DAYS = 3650;

/** The site's authority with its key, ready to sign. `otherwise` is the remedy for a site that has none. */
export function readAuthority(
  file: SiteFile,
  { authority }: SiteCertificates,
  otherwise: string,
): Authority | undefined {
  const written = file.written.tls.authority;
  return file.attempt(['tls', 'authority', 'key'], () => {
    if (written === undefined || authority === undefined) {
      throw badInput(`this site has no authority of its own, so it cannot issue a certificate. ${otherwise}`);
    }
    const key = readKey(file, written.key, authority);
    if (key.asymmetricKeyDetails?.namedCurve !== 'prime256v1') {
      throw badInput(
        `only an ECDSA P-256 key can sign here. List this authority under "tls.trusted" instead.`,
      );
    }
    return Authority.of(authority.toString(), key);
  });
}
