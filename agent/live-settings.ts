import { MatchtreeError, messageOf } from '../core/runtime/errors.js';
import type { AgentSettings } from './settings.js';

/** Between requests, so that an index starts building as soon as it is wanted. */
const CHECK_MS = 500;

export interface SettingsListener {
  readonly onChange: (settings: AgentSettings) => void;
  readonly log: (message: string) => void;
}

/** The settings as they are this moment. A revocation is therefore never later than the next request. */
export class LiveSettings {
  /** Why the settings cannot be read, for the site's own eyes. */
  fault: string | undefined;
  private readonly timer = setInterval(() => this.refresh(), CHECK_MS).unref();

  constructor(
    private latest: AgentSettings,
    private readonly reload: () => AgentSettings,
    private readonly listener: SettingsListener,
  ) {}

  /** While the files are invalid, nothing is answered: the mistake may be in the very edit that revokes someone. */
  current(): AgentSettings {
    this.refresh();
    if (this.fault !== undefined) {
      throw new MatchtreeError(
        'unavailable',
        "The site's configuration has a mistake. Its log has the cause; ask its administrator.",
      );
    }
    return this.latest;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private refresh(): void {
    try {
      const settings = this.reload();
      this.fault = undefined;
      if (settings !== this.latest) {
        this.latest = settings;
        this.listener.onChange(settings);
      }
    } catch (error) {
      if (this.fault !== messageOf(error)) {
        this.fault = messageOf(error);
        this.listener.log(`Nothing is answered until the configuration is mended:\n${this.fault}`);
      }
    }
  }
}
