import { tableFrom, type TableSource } from '../../../core/tables/record-table.js';
import type { TableOptions } from '../../../core/tables/table.js';
import type { Side } from '../../model/column-source.js';
import type { ColumnPlan, Tables } from './column-plan.js';
import { type SurveyedFile, surveyFile, type ValueOptions } from './survey.js';

/** Two tables that have been read through and found sound. */
export interface Surveyed {
  readonly tables: Tables;
  readonly plan: ColumnPlan;
  readonly files: Readonly<Record<Side, SurveyedFile>>;
}

export async function openSides(
  sources: Readonly<Record<Side, TableSource>>,
  formats: Readonly<Record<Side, TableOptions>>,
): Promise<Tables> {
  return {
    left: await tableFrom(sources.left, formats.left),
    right: await tableFrom(sources.right, formats.right),
  };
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
