import type { Link } from '../../coordinator/link/links.js';
import { predictFiles } from '../files/predict-files.js';
import { type ColumnOptions, formatOf, type Input, readingOf, sidesOf, sourceOf } from './input.js';
import { Model } from './model.js';

export interface PredictOptions extends ColumnOptions {
  /** Leave out both if the pairs hold the records, as `left_*` and `right_*`. */
  readonly left?: Input;
  readonly right?: Input;
  readonly model: Model;
  /** As records: `{ leftId, rightId }`. */
  readonly pairs: Input;
  /** Leave out, with a warning, the pairs that name an id which its side lacks. */
  readonly skipUnknown?: boolean;
}

/** Gives each listed pair, in order, what `link` would give it, non-matches included. */
export async function predict(options: PredictOptions): Promise<Link[]> {
  const { left, right, model, pairs, skipUnknown } = options;
  if (Array.isArray(pairs) && pairs.length === 0) {
    return [];
  }
  return predictFiles({
    ...readingOf(options),
    sides: sidesOf(options),
    pairs: sourceOf(pairs, 'pairs'),
    skipUnknown,
    draft: Model.draftOf(model),
    formats: { left: formatOf(left), right: formatOf(right), pairs: formatOf(pairs) },
  });
}
