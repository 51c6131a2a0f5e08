import { at } from '../../core/collections/at.js';
import type { EntityType, NormalisedRecord } from '../../core/values/entity-type.js';
import type { FileRecord, SurveyedFile } from './columns/survey.js';
import { readEnquiry } from '../enquiry/read-enquiry.js';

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
