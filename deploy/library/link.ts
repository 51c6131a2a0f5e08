import type { StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import type { Link } from '../../coordinator/link/links.js';
import type { LinkReport } from '../files/link-files.js';
import { USUAL_TRAINING } from '../files/predict-files.js';
import { type ColumnOptions, formatOf, type Input, readingOf, sourceOf } from './input.js';
import { Model, wholeModel } from './model.js';

export interface LinkOptions extends ColumnOptions {
  readonly left: Input;
  readonly right: Input;
  /** Without one, a model is learned from the records, with no labels. */
  readonly model?: Model;
  readonly strategy?: StrategyName;
  readonly oneToOne?: boolean;
  /** Keeps the loaded `right` for later calls. */
  readonly dataDirectory?: string;
}

export interface LinkResult {
  /** The matches and possible matches, in the order of `matchtree link`. */
  readonly links: readonly Link[];
  /** With whatever was learned. */
  readonly model: Model;
  readonly report: LinkReport;
}

/** Puts `right` behind an agent, in an embedded Postgres, and makes each record of `left` an enquiry to it. */
export async function link(options: LinkOptions): Promise<LinkResult> {
  const { left, right, strategy = 'auto', oneToOne = false, dataDirectory } = options;
  // A program that only trains or predicts need not load gRPC and Postgres.
  const { linkFiles } = await import('../files/link-files.js');
  const links: Link[] = [];
  let { model } = options;
  const report = await linkFiles({
    ...readingOf(options),
    left: sourceOf(left, 'left'),
    right: sourceOf(right, 'right'),
    formats: { left: formatOf(left), right: formatOf(right) },
    draft: model === undefined ? undefined : Model.draftOf(model),
    training: { ...USUAL_TRAINING, isOneToOne: oneToOne },
    strategy,
    oneToOne,
    dataDirectory,
    measureBaseline: false,
    write: () => Promise.resolve(),
    writeModel: undefined,
    writePage: undefined,
    onPlanned: () => undefined,
    onProgress: () => undefined,
    onModel: ({ definition }) => (model = wholeModel(definition)),
    onLink: (found) => links.push(found),
  });
  if (model === undefined) {
    throw new Error('The files were linked without a model.');
  }
  return { links, model, report };
}
