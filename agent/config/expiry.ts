import { type Lifetime, lifetimeOf, lifetimeUntil } from '../../core/runtime/certificates/checks.js';
import type { Finding } from '../finding.js';
import type { SiteConfig, SiteFolder } from './load-config.js';

const LEVELS: Readonly<Record<Lifetime['state'], Finding['level']>> = {
  valid: 'ok',
  expiring: 'warning',
  expired: 'problem',
  early: 'problem',
};

/** A finding for each certificate, as the folder is now, so that a renewal ends a running agent's warnings. */
export function expiryFindings(config: SiteConfig, now = new Date()): Finding[] {
  const { directory, written, certificates } = latest(config);
  const { agent, issuers, authority } = certificates;
  const renew = `Run "matchtree agent renew ${directory}"`;
  const findings = [
    finding(
      'agent certificate',
      lifetimeOf([agent[0]], now),
      issuers[0] === authority
        ? `${renew}.`
        : `Replace ${written.tls.certificate} with a new one from your PKI.`,
    ),
  ];
  if (authority !== undefined) {
    const remedy = `${renew}, then grant each partner again and send its new card.`;
    findings.push(finding('authority certificate', lifetimeOf([authority], now), remedy));
  }
  if (issuers[0] !== authority) {
    const remedy = 'Get the new ones from your PKI, then grant each partner again and send its new card.';
    findings.push(finding("PKI's certificate", lifetimeOf(issuers, now), remedy));
  }

  for (const [name, { expires, revoked }] of Object.entries(written.partners ?? {})) {
    if (revoked === undefined && expires !== undefined) {
      const remedy =
        'Run "matchtree agent grant" on its request again and send it the new card, or revoke it.';
      const found = finding(`certificate of partner ${name}`, lifetimeUntil(new Date(expires), now), remedy);
      // One lapsed partner does not stop the site from serving the others.
      findings.push(found.level === 'problem' ? { ...found, level: 'warning' } : found);
    }
  }
  return findings;
}

function finding(subject: string, { state, text }: Lifetime, remedy: string): Finding {
  return { subject, level: LEVELS[state], text: `It ${text}.`, ...(state !== 'valid' && { remedy }) };
}

/** A folder that has become invalid is reported by whoever reloads it. */
function latest(config: SiteConfig): SiteFolder {
  try {
    return config.current();
  } catch {
    return config;
  }
}
