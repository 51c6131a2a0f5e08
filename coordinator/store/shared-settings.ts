import type { Pool } from '../../core/runtime/postgres.js';
import type { Settings, SettingsChange } from '../api/schemas/settings.js';

const USUAL: Settings = {
  mergeRules: [],
  preferences: { usual: 'most-frequent', byAttribute: {}, sitePriority: [] },
  entityFilters: {},
  retentionDays: 90,
};

const RECENT_MS = 2000;

/** What administrators set while the service runs. It is in the database, so that all coordinators share it. */
export class SharedSettings {
  private last: { readonly at: number; readonly settings: Settings } | undefined;

  constructor(private readonly pool: Pool) {}

  async current(): Promise<Settings> {
    const at = performance.now();
    const { rows } = await this.pool.query<{ changed: SettingsChange | null }>(
      'SELECT json_object_agg(name, value) AS changed FROM coordinator.settings',
    );
    const settings = { ...USUAL, ...rows[0]?.changed };
    if (at >= (this.last?.at ?? 0)) {
      this.last = { at, settings };
    }
    return settings;
  }

  /** It may lag another coordinator's change by a moment, and spares each enquiry a query. */
  async recent(): Promise<Settings> {
    const { last } = this;
    return last !== undefined && performance.now() - last.at < RECENT_MS ? last.settings : this.current();
  }

  async change(change: SettingsChange): Promise<Settings> {
    // Not json_each, which refuses half of a surrogate pair anywhere in a value.
    await this.pool.query(
      `INSERT INTO coordinator.settings SELECT * FROM unnest($1::text[], $2::json[])
       ON CONFLICT (name) DO UPDATE SET value = excluded.value`,
      [Object.keys(change), Object.values(change).map((value) => JSON.stringify(value))],
    );
    return this.current();
  }
}
