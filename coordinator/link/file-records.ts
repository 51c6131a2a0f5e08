import { at } from '../../core/collections/at.js';
import type { EntityType, NormalisedRecord } from '../../core/values/entity-type.js';
import type { FileRecord, SurveyedFile } from './columns/survey.js';
import { readEnquiry } from '../enquiry/read-enquiry.js';

/** A record as its file has it. */
export interface WrittenRecord {
  readonly id: string;
  readonly values: Readonly<Record<string, readonly string[]>>;
}

/** Rows of one file, in memory. */
export interface Held {
  readonly written: readonly WrittenRecord[];
  readonly records: readonly NormalisedRecord[];
}

/** The survey has already reported what cannot be read. */
const QUIETLY = { onUnreadable: (): void => undefined };

export function writtenValues(file: SurveyedFile, { values }: FileRecord): Record<string, readonly string[]> {
  return Object.fromEntries(file.attributes.map(({ name }, index) => [name, at(values, index)]));
}

export function normalisedValues(
  entity: EntityType,
  file: SurveyedFile,
  record: FileRecord,
): NormalisedRecord {
  return readEnquiry(entity, writtenValues(file, record), QUIETLY);
}

/** The rows at the `kept` positions, or all of them, in the file's order. */
export async function hold(
  entity: EntityType,
  file: SurveyedFile,
  kept?: ReadonlySet<number>,
): Promise<Held> {
  const written: WrittenRecord[] = [];
  const records: NormalisedRecord[] = [];
  let position = 0;
  for await (const chunk of file.records()) {
    for (const record of chunk) {
      if (kept?.has(position) ?? true) {
        written.push({ id: record.id, values: writtenValues(file, record) });
        records.push(normalisedValues(entity, file, record));
      }
      position++;
    }
  }
  return { written, records };
}
