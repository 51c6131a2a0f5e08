import { copyField } from '../../../core/runtime/postgres-bulk.js';
import type { EncodedRecord } from './record-encoder.js';

/** In the order of `recordLine`. A null `part` takes no room, since a row's header has a byte to spare. */
export const RECORD_COLUMNS = `
  row integer NOT NULL,
  keys integer[] NOT NULL,
  cells text NOT NULL,
  source_key text COLLATE "C" NOT NULL,
  spellings text NOT NULL,
  part text`;

/** A row of the records table, as a line of COPY text. */
export function recordLine(row: number, { sourceKey, part, cells, spellings, keys }: EncodedRecord): string {
  const partField = part === null ? '\\N' : copyField(part);
  return `${row}\t{${keys}}\t${cells}\t${copyField(sourceKey)}\t${copyField(spellings)}\t${partField}\n`;
}

/** The columns in which two records of one source row can differ. */
export const RECORD_CONTENT = 'part, cells, spellings';

/** SQL for the keys whose rows in the two tables differ in these columns, or in number. */
export function differingKeys(left: string, right: string, columns: string): string {
  return `
    SELECT DISTINCT source_key FROM (
      SELECT source_key, ${columns}, 1 AS side FROM ${left}
      UNION ALL
      SELECT source_key, ${columns}, -1 FROM ${right}
    ) AS both_sides
    GROUP BY source_key, ${columns} HAVING sum(side) <> 0`;
}
