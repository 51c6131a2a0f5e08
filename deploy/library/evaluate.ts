import { evaluateFiles, type InputFile } from '../../coordinator/link/evaluation/evaluate-files.js';
import type { Evaluation } from '../../coordinator/link/evaluation/evaluate.js';
import { tableOfRows } from '../../core/tables/record-table.js';
import { formatOf, type Input, sourceOf } from './input.js';

export interface EvaluateOptions {
  /** What `predict` or `link` gave, or a file of it. */
  readonly links: Input;
  /** Labels, in any form that `train` takes. */
  readonly truth: Input;
  /** Count every pair that the truth leaves out as a non-match, even if it lists some. */
  readonly complete?: boolean;
  readonly onWarning?: (message: string) => void;
}

/** Precision, recall and F1, with every false and missed match. */
export async function evaluate({
  links,
  truth,
  complete = false,
  onWarning,
}: EvaluateOptions): Promise<Evaluation> {
  return evaluateFiles({
    links: fileOf(links, 'links'),
    truth: fileOf(truth, 'truth'),
    left: undefined,
    right: undefined,
    complete,
    errors: Infinity,
    warn: (message) => onWarning?.(message),
  });
}

function fileOf(input: Input, name: string): InputFile {
  const source = sourceOf(input, name);
  if (typeof source === 'string') {
    return { path: source, format: formatOf(input) };
  }
  // An empty array has no columns to show.
  const table = source.columns.length === 0 ? tableOfRows(name, ['left_id', 'right_id'], []) : source;
  return { path: name, format: {}, table };
}
