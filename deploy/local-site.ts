import type { AgentOptions } from '../agent/agent.js';
import type { SiteAddress } from '../coordinator/site/site-client.js';
import { Authority } from '../core/runtime/certificates.js';
import { type AgentProcess, startAgentProcess } from './agent-process.js';

const HOST_NAME = 'localhost';

/** The certificates never leave memory, so they need only outlast the run. */
const CERTIFICATE_DAYS = 30;

export type LocalSiteOptions = Omit<AgentOptions, 'listen' | 'tls'>;

export interface LocalSite {
  readonly address: SiteAddress;
  readonly agent: AgentProcess;
}

/** A real agent on loopback, with an authority of its own that has certified one partner: this process. */
export async function startLocalSite(options: LocalSiteOptions): Promise<LocalSite> {
  const authority = await Authority.create(options.site, CERTIFICATE_DAYS);
  const agentTls = await authority.certifyAgent(HOST_NAME, CERTIFICATE_DAYS);
  const tls = await authority.certifyPartner('local coordinator', CERTIFICATE_DAYS);
  const agent = await startAgentProcess({ ...options, listen: '127.0.0.1:0', tls: agentTls });
  return {
    agent,
    address: { name: options.site, address: `127.0.0.1:${agent.port}`, serverName: HOST_NAME, tls },
  };
}
