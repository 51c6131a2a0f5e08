import { badInput } from '../../../core/runtime/errors.js';
import { openTable } from '../../../core/tables/open-table.js';
import type { Table, TableOptions } from '../../../core/tables/table.js';
import { alignTruth } from './align-truth.js';
import { evaluate, type Evaluation, type WrongPair } from './evaluate.js';
import { findRecords, type RecordCells } from './find-records.js';
import { readLabelledPairs } from '../pairs/labelled-pairs.js';
import { readListedLinks } from './listed-links.js';

export interface InputFile {
  readonly path: string;
  readonly format: TableOptions;
  /** Its rows, if they are at hand. The path then only names them. */
  readonly table?: Table | undefined;
}

export interface LinkedFile extends InputFile {
  readonly id: string | undefined;
}

export interface EvaluateFilesOptions {
  readonly links: InputFile;
  readonly truth: InputFile;
  readonly left: LinkedFile | undefined;
  readonly right: LinkedFile | undefined;
  readonly complete: boolean;
  /** How many errors of each kind to give. */
  readonly errors: number;
  readonly warn: (message: string) => void;
}

export interface ShownError extends WrongPair {
  readonly left: RecordCells | undefined;
  readonly right: RecordCells | undefined;
}

/** What `--json` writes. */
export interface EvaluationReport extends Evaluation {
  readonly truth: Evaluation['truth'] & { readonly swapped: boolean };
  readonly errors: { readonly falseMatches: readonly ShownError[]; readonly missed: readonly ShownError[] };
}

export async function evaluateFiles(options: EvaluateFilesOptions): Promise<EvaluationReport> {
  const { warn } = options;
  const listed = await readListedLinks(options.links.table ?? options.links.path, options.links.format);
  const labelled = await readLabelledPairs(options.truth.table ?? options.truth.path, options.truth.format);
  [...listed.notices, ...labelled.notices].forEach((notice) => warn(notice));
  if (labelled.pairs.length === 0) {
    throw badInput(`${options.truth.path}: this file lists no pair. Give it a row for each true match.`);
  }

  const { pairs, swapped, warnings } = alignTruth(labelled.pairs, listed.links);
  warnings.forEach((warning) => warn(`${options.truth.path}: ${warning}`));
  const evaluation = evaluate(listed.links, pairs, options.complete);

  const falseMatches = evaluation.errors.falseMatches.slice(0, options.errors);
  const missed = evaluation.errors.missed.slice(0, options.errors);
  const worst = [...falseMatches, ...missed];
  const left = await recordsIn(options.left, new Set(worst.map((pair) => pair.leftId)), warn);
  const right = await recordsIn(options.right, new Set(worst.map((pair) => pair.rightId)), warn);
  const shown = (pair: WrongPair): ShownError => ({
    ...pair,
    left: left.get(pair.leftId),
    right: right.get(pair.rightId),
  });

  return {
    ...evaluation,
    truth: { ...evaluation.truth, swapped },
    errors: { falseMatches: falseMatches.map(shown), missed: missed.map(shown) },
  };
}

async function recordsIn(
  file: LinkedFile | undefined,
  ids: ReadonlySet<string>,
  warn: (message: string) => void,
): Promise<Map<string, RecordCells>> {
  if (file === undefined) {
    return new Map();
  }
  const table = await openTable(file.path, file.format);
  table.notices.forEach((notice) => warn(notice));

  const records = await findRecords(table, file.id, ids);
  const absent = [...ids].filter((id) => !records.has(id));
  if (absent.length > 0) {
    warn(
      `${file.path}: no row has the id ${JSON.stringify(absent[0])}` +
        `${absent.length > 1 ? `, nor ${absent.length - 1} more` : ''}. Check the file, or name its id column with --id.`,
    );
  }
  return records;
}
