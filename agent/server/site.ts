import type { AuditLog } from '../audit/audit-log.js';
import type { KeyedDigest } from '../audit/keyed-digest.js';
import type { Indexes } from '../index/indexes.js';
import type { LiveSettings } from '../live-settings.js';
import type { CellBudget } from '../query/found-rows.js';
import type { StreamSummary } from './stream-summary.js';

/** What all the calls to one agent share. */
export interface Site {
  readonly name: string;
  readonly settings: LiveSettings;
  readonly indexes: Indexes;
  readonly audit: AuditLog;
  readonly digest: KeyedDigest;
  readonly cells: CellBudget;
  readonly log: (message: string) => void;
  readonly onStream: ((summary: StreamSummary) => void) | undefined;
}
