import { openSides, type Surveyed } from '../../coordinator/link/columns/sides.js';
import { hold } from '../../coordinator/link/file-records.js';
import { at } from '../../core/collections/at.js';
import type { ColumnChoices, ColumnPlan, Tables } from '../../coordinator/link/columns/column-plan.js';
import { planColumns } from '../../coordinator/link/columns/plan.js';
import type { ValueOptions } from '../../coordinator/link/columns/survey.js';
import { columnNamed } from '../../coordinator/link/pairs/pair-columns.js';
import { openPairFile, type PairFile } from '../../coordinator/link/pairs/pair-file.js';
import { type IdRow, type Listed, locatePairs } from '../../coordinator/training/labels/locate-pairs.js';
import {
  type Reading,
  surveyPairTables,
  surveyTables,
} from '../../coordinator/training/labels/pair-sources.js';
import { scorePairs } from '../../coordinator/training/scoring/score-pairs.js';
import { type Link, linksOf } from '../../coordinator/link/links.js';
import { type SettledModel, settleModel, wantedBy } from '../../coordinator/link/settle-model.js';
import type { Side } from '../../coordinator/model/column-source.js';
import type { Draft } from '../../coordinator/model/parse-model.js';
import { USUAL_ITERATIONS } from '../../coordinator/training/unsupervised/learn.js';
import { badInput } from '../../core/runtime/errors.js';
import type { TableSource } from '../../core/tables/record-table.js';
import type { TableOptions } from '../../core/tables/table.js';

/** For a model that leaves numbers to be learned: what `link` uses unless it is told otherwise. */
export const USUAL_TRAINING = { seed: 1, mostIterations: USUAL_ITERATIONS, isOneToOne: false };

export interface PredictFilesOptions {
  /** Without them, the pairs hold the records. */
  readonly sides: Readonly<Record<Side, TableSource>> | undefined;
  readonly pairs: TableSource;
  readonly draft: Draft;
  readonly columns: ColumnChoices;
  readonly formats: Readonly<Record<Side | 'pairs', TableOptions>>;
  readonly values: ValueOptions;
  readonly skipUnknown?: boolean | undefined;
  readonly warn: (message: string) => void;
  readonly onPlanned?: ((plan: ColumnPlan) => void) | undefined;
  readonly onModel?: ((model: SettledModel) => void) | undefined;
}

interface Pairs {
  readonly surveyed: Surveyed;
  readonly pairs: readonly Listed[];
}

/** For each listed pair, in order, what `link` would give it. Labels in the list are not read. */
export async function predictFiles(options: PredictFilesOptions): Promise<Link[]> {
  const { sides, draft, formats, values, skipUnknown, warn } = options;
  const file = await openPairFile(options.pairs, formats.pairs);
  file.notices.forEach((notice) => warn(notice));
  const planFor = async (tables: Tables): Promise<ColumnPlan> => {
    const plan = await planColumns(tables, options.columns, wantedBy(draft));
    options.onPlanned?.(plan);
    return plan;
  };
  const reading = { plan: planFor, values, skipUnknown, warn };
  const tables = sides && (await openSides(sides, formats));
  const { surveyed, pairs } = await (tables === undefined
    ? withRecords(file, reading)
    : byIds(tables, file, reading));
  if (pairs.length === 0) {
    warn(`${file.table.path}: this file lists no pair.`);
    return [];
  }

  const { plan, files } = surveyed;
  const settled = await settleModel(draft, plan, files, USUAL_TRAINING);
  options.onModel?.(settled);
  const { definition } = settled;
  const left = await hold(definition.entity, files.left);
  const right = await hold(definition.entity, files.right);
  const available = new Set(files.right.attributes.map(({ name }) => name));
  const positions = pairs.map((pair) => ({ left: pair.left, right: pair.right }));
  const assessments = scorePairs(
    definition,
    { left: left.records, right: right.records },
    positions,
    available,
  );
  return pairs.flatMap(({ leftId, rightId }, index) =>
    linksOf(leftId, [{ ...at(assessments, index), id: rightId }]),
  );
}

async function byIds(tables: Tables, file: PairFile, reading: Reading): Promise<Pairs> {
  const surveyed = await surveyTables(tables, [file], reading);
  const rows: IdRow[] = [];
  for await (const { leftId, rightId, line } of file.rows()) {
    rows.push({ leftId, rightId, line });
  }
  return { surveyed, pairs: await locatePairs(file.table.path, rows, surveyed, reading) };
}

async function withRecords(file: PairFile, reading: Reading): Promise<Pairs> {
  const { surveyed, lists } = await surveyPairTables([file], reading);
  const pairs = at(lists, 0);
  if (file.ids === undefined && columnNamed(file.table, 'id') !== undefined) {
    const lines = new Map<string, number>();
    for (const { leftId, line } of pairs) {
      if (lines.has(leftId)) {
        throw badInput(
          `${file.table.path}:${line}: the id ${JSON.stringify(leftId)} is also on line ${lines.get(leftId)}, so the ` +
            'output could not tell the two pairs apart. Give each row its own id, or remove that column.',
        );
      }
      lines.set(leftId, line);
    }
  }
  return { surveyed, pairs };
}
