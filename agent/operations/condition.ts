import type { Agent } from '../agent.js';
import type { SiteConfig } from '../config/load-config.js';
import type { IndexStatus } from '../index/indexes.js';
import type { AgentSettings } from '../settings.js';

/** How the agent is, from before it has started until it has stopped. */
export class Condition {
  private agent: Agent | undefined;
  private isStopping = false;
  private validSettings: AgentSettings;

  constructor(private readonly config: Pick<SiteConfig, 'settings' | 'reload'>) {
    this.validSettings = config.settings;
  }

  serving(agent: Agent): void {
    this.agent = agent;
  }

  stopping(): void {
    this.isStopping = true;
  }

  /** Why the agent should be sent no enquiries. Empty when it is ready. */
  problems(): string[] {
    if (this.isStopping) {
      return ['The agent is stopping.'];
    }
    return this.agent?.problems() ?? ['The agent is starting, and building any index that is missing.'];
  }

  indexes(): IndexStatus[] {
    return this.agent?.indexes() ?? [];
  }

  /** The latest that were valid. */
  settings(): AgentSettings {
    try {
      this.validSettings = this.config.reload();
    } catch {
      // The agent reports invalid files itself, in the log and among its problems.
    }
    return this.validSettings;
  }
}
