import type { Log } from '../../core/runtime/log.js';
import type { Pool } from '../../core/runtime/postgres.js';
import type { Federation } from '../federation/federation.js';
import type { Registry } from './registry/registry.js';
import type { SharedSettings } from '../store/shared-settings.js';
import type { ServiceSettings } from './settings.js';
import type { Work } from './concurrency/work.js';

/** What the routes and the background work of a running coordinator share. */
export interface Service {
  readonly settings: ServiceSettings;
  readonly databaseUrl: string;
  readonly pool: Pool;
  /** No value, record id, purpose or secret goes in it. */
  readonly log: Log;
  readonly federation: Federation;
  readonly registry: Registry;
  readonly shared: SharedSettings;
  readonly work: Work;
}
