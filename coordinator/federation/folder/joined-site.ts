import { type Lifetime, lifetimeOf } from '../../../core/runtime/certificates/checks.js';
import { certificatesPem, parseCertificates, privateKeyPem } from '../../../core/runtime/certificates/pem.js';
import { authoritiesOf, type SiteCard } from '../../../core/runtime/certificates/site-card.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { SiteAddress } from '../client/site-client.js';
import { type Folder, SETTINGS_FILE } from './folder.js';

/** A site whose card we hold. */
export interface JoinedSite {
  readonly address: SiteAddress;
  /** Of our certificate, and of the authorities that the agent's depends on. */
  readonly lifetime: Lifetime;
  /** What to tell the user if that is ending or over. */
  readonly expiryWarning: string | undefined;
}

/** `place` begins an error's message. */
export function joinedSite(folder: Folder, name: string, card: SiteCard, place: string): JoinedSite {
  const issued = card.certificate === undefined ? undefined : parseCertificates(card.certificate, place);
  const ours = issued ?? folder.ownCertificate;
  if (ours === undefined) {
    throw badInput(
      `${place} brings no certificate, since the site expects one from your own PKI. Name that as "tls.certificate" in ${SETTINGS_FILE}.`,
    );
  }
  if (!ours[0].checkPrivateKey(folder.key)) {
    throw badInput(
      `${place} has a certificate for another key than this coordinator's. Ask the site for a new card.`,
    );
  }

  const lifetime = lifetimeOf([...ours, ...authoritiesOf(card)]);
  const remedy =
    lifetime.state === 'early'
      ? "Check this machine's clock, and the site's."
      : issued === undefined
        ? "Renew your certificate with your PKI, or if it is the site's authority that is ending, ask for a new card."
        : 'Send the site your request.pem again, and add the card that comes back.';
  const tls = {
    certificate: certificatesPem(ours),
    privateKey: privateKeyPem(folder.key),
    trusted: card.authority,
  };
  return {
    address: { name, address: card.address, serverName: card.serverName, tls },
    lifetime,
    expiryWarning:
      lifetime.state === 'valid' ? undefined : `Our certificate for ${name} ${lifetime.text}. ${remedy}`,
  };
}

/** Warnings of the certificates that still work, but not for long. */
export function endingSoon(sites: readonly JoinedSite[]): string[] {
  return sites.flatMap(({ lifetime, expiryWarning = '' }) =>
    lifetime.state === 'expiring' ? [expiryWarning] : [],
  );
}
