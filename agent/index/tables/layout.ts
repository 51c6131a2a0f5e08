import type { KeyScheme } from '../../../core/comparators/keys/keys.js';
import { type IndexRequest, schemesOf } from '../request.js';

export interface IndexTables {
  /** A row for each record: its normalised values, and their exact keys. */
  readonly records: string;
  /** A row for each distinct value: how many records hold it, and the keys that find it. */
  readonly dictionary: string;
  /** The key of each source row that cannot be mapped, and why not. */
  readonly faults: string;
  /** The keys of source rows that changed since the index last caught up. Only triggers have one. */
  readonly changes: string;
}

/** Where one index lives in the agent's own schema, and how it is keyed. */
export interface IndexLayout extends IndexRequest, IndexTables {
  /** Each build has a new one, so it never disturbs the streams that are open on an earlier build. */
  readonly id: number;
  /** One for each attribute. */
  readonly schemes: readonly KeyScheme[];
}

export function tablesOf(id: number): IndexTables {
  return {
    records: `matchtree.records_${id}`,
    dictionary: `matchtree.dictionary_${id}`,
    faults: `matchtree.faults_${id}`,
    changes: `matchtree.changes_${id}`,
  };
}

export function layoutOf(id: number, { dataset, rowFilter }: IndexRequest): IndexLayout {
  return { id, dataset, rowFilter, schemes: schemesOf(dataset), ...tablesOf(id) };
}
