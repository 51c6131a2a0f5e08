import type { EntityType, NormalisedRecord } from '../../../core/values/entity-type.js';
import type { ColumnPlan, Tables } from '../../link/columns/column-plan.js';
import { type SurveyedFile, surveyFile, type ValueOptions } from '../../link/columns/survey.js';
import { normalisedValues, writtenValues } from '../../link/file-records.js';
import type { Side } from '../../model/column-source.js';

/** Two tables that have been read through and found sound. */
export interface Surveyed {
  readonly tables: Tables;
  readonly plan: ColumnPlan;
  readonly files: Readonly<Record<Side, SurveyedFile>>;
}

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

export async function surveySides(
  tables: Tables,
  plan: ColumnPlan,
  values: ValueOptions,
  warn: (message: string) => void,
): Promise<Surveyed> {
  const left = await surveyFile(tables.left, plan, 'left', values);
  const right = await surveyFile(tables.right, plan, 'right', values);
  new Set([...left.warnings, ...right.warnings]).forEach((warning) => warn(warning));
  return { tables, plan, files: { left, right } };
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

/** Turns a position in a file into the position among its `kept` rows. */
export function renumbering(kept: ReadonlySet<number>): (position: number) => number {
  const ascending = [...kept].sort((left, right) => left - right);
  const positions = new Map(ascending.map((position, index) => [position, index]));
  return (position) => positions.get(position) ?? -1;
}
