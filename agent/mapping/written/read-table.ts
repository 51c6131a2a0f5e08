import type { WrittenSecret } from '../../../core/runtime/files/secret.js';
import { type DatasetDefinition, USUAL_POLL_SECONDS } from '../dataset.js';
import type { WrittenDataset } from './dataset-schema.js';
import type { Setting } from './setting.js';

/** The settings that a dataset and a relation share: which rows are read, from where, and how often. */
export function readTable(
  written: Pick<WrittenDataset, 'table' | 'key' | 'source' | 'pollSeconds' | 'rows'>,
  setting: Setting,
  secret: (written: WrittenSecret) => string,
): Pick<DatasetDefinition, 'table' | 'key' | 'sourceUrl' | 'pollSeconds' | 'rows' | 'places'> {
  setting.at('rows').checkFilter(written.rows);
  const sourceUrl = written.source === undefined ? undefined : secret(written.source);
  return {
    table: written.table,
    key: written.key,
    sourceUrl,
    pollSeconds: written.pollSeconds ?? (sourceUrl === undefined ? undefined : USUAL_POLL_SECONDS),
    rows: written.rows,
    places: {
      table: setting.at('table').place,
      key: setting.at('key').place,
      rows: setting.at('rows').place,
    },
  };
}
