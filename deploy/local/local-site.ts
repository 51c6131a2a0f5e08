import type { AgentOptions } from '../../agent/agent.js';
import { grantEverything, type Policy } from '../../agent/policy/policy.js';
import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import { Authority } from '../../core/runtime/certificates/authority.js';
import { type AgentProcess, startAgentProcess } from './agent-process.js';

const HOST_NAME = 'localhost';

export const LOCAL_PARTNER = 'local coordinator';

/** The site and its only caller belong to one user, so the log has nobody to be sealed against. */
const AUDIT_KEY = 'local';

/** The certificates never leave memory, so they need only outlast the run. */
const CERTIFICATE_DAYS = 30;

export type LocalSiteOptions = Omit<AgentOptions, 'listen' | 'tls' | 'auditKey' | 'policy'> & {
  /** For the partner named `LOCAL_PARTNER`, which is otherwise granted everything. */
  readonly policy?: Policy;
};

export interface LocalSite {
  readonly address: SiteAddress;
  readonly agent: AgentProcess;
}

/** A real agent on loopback, with an authority of its own that has certified one partner: this process. */
export async function startLocalSite(options: LocalSiteOptions): Promise<LocalSite> {
  const authority = await Authority.create(options.site, CERTIFICATE_DAYS);
  const agentTls = await authority.certifyAgent(HOST_NAME, CERTIFICATE_DAYS);
  const tls = await authority.certifyPartner(LOCAL_PARTNER, CERTIFICATE_DAYS);
  const policy = options.policy ?? grantEverything(LOCAL_PARTNER, options.datasets, options.relations);
  const agent = await startAgentProcess({
    ...options,
    policy,
    auditKey: AUDIT_KEY,
    listen: '127.0.0.1:0',
    tls: agentTls,
  });
  return {
    agent,
    address: { name: options.site, address: `127.0.0.1:${agent.port}`, serverName: HOST_NAME, tls },
  };
}
