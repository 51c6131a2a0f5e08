import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Random } from '../../../core/synthetic/random.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import { bySide } from '../../link/columns/column-plan.js';
import type { SurveyedFile } from '../../link/columns/survey.js';
import { type Held, hold } from '../../link/file-records.js';
import type { Side } from '../../model/column-source.js';
import type { LabelledPair, Pair } from '../supervised/examples.js';
import { downSample, renumbering, ROWS_AN_ENQUIRY } from './down-sample.js';
import type { IdRow } from './locate-pairs.js';
import { MOST_COPIES, noisyCopies } from './noisy-copies.js';
import type { Label, Labels } from './read-labels.js';
import { wordsOf } from './rivals.js';
import { drawn } from './split.js';

/** Fewer matches than this may well look better the other way round by chance. */
const LEAST_TO_JUDGE_ORDER = 10;
const MOST_TO_JUDGE_ORDER = 200;

/** Labelled pairs, and in memory the rows to train with. */
export interface HeldLabels {
  readonly held: Readonly<Record<Side, Held>>;
  readonly pairs: readonly (LabelledPair & Partial<IdRow>)[];
  readonly validation: readonly (LabelledPair & Partial<IdRow>)[];
  readonly areTables: boolean;
  /** If the files were down-sampled. */
  readonly sample: Readonly<Record<Side, { readonly kept: number; readonly rows: number }>> | undefined;
}

export async function holdLabelled(
  entity: EntityType,
  labels: Labels,
  size: number,
  random: Random,
): Promise<HeldLabels> {
  const { pairs, validation, areTables } = labels;
  const { files } = labels.surveyed;
  const kept = await downSample(files, [...pairs, ...validation], size, random);
  const held = {
    left: await hold(entity, files.left, kept?.left),
    right: await hold(entity, files.right, kept?.right),
  };
  if (kept === undefined) {
    checkOrder(labels, held);
    return { held, pairs, validation, areTables, sample: undefined };
  }

  const positions = bySide((side) => renumbering(kept[side]));
  const within = (list: readonly Label[]): Label[] =>
    list
      .filter(({ left }) => kept.left.has(left))
      .map((pair) => ({ ...pair, ...bySide((side) => positions[side](pair[side])) }));
  const sample = bySide((side) => ({ kept: kept[side].size, rows: files[side].rows }));
  return { held, pairs: within(pairs), validation: within(validation), areTables, sample };
}

/** With no labels: rows of the file, and noisy copies of some as their enquiries. */
export async function holdNoisy(
  entity: EntityType,
  file: SurveyedFile,
  size: number,
  random: Random,
): Promise<HeldLabels> {
  const kept = new Set(drawn(range(0, file.rows), size * ROWS_AN_ENQUIRY, random));
  const right = await hold(entity, file, kept);
  const { copies, matches } = noisyCopies(entity, right, Math.min(size, MOST_COPIES), random);
  const left = { kept: matches.length, rows: matches.length };
  const sample = kept.size < file.rows ? { left, right: { kept: kept.size, rows: file.rows } } : undefined;
  return { held: { left: copies, right }, pairs: matches, validation: [], areTables: true, sample };
}

/** Where the files use the same ids, as when both number their rows, only the records show a swap. */
function checkOrder({ path, pairs, areTables }: Labels, held: HeldLabels['held']): void {
  if (!areTables) {
    return;
  }
  const positions = bySide((side) => new Map(held[side].written.map(({ id }, position) => [id, position])));
  const matches = pairs.filter(({ isMatch }) => isMatch).slice(0, MOST_TO_JUDGE_ORDER);
  const reversed = matches.flatMap(({ leftId, rightId }) => {
    const [left, right] = [positions.left.get(rightId), positions.right.get(leftId)];
    return left === undefined || right === undefined ? [] : [{ left, right }];
  });
  const sharedWords = (list: readonly Pair[]): number =>
    list.reduce((sum, pair) => {
      const words = bySide((side) => wordsOf(at(held[side].records, pair[side]).values()));
      return sum + [...words.left].filter((word) => words.right.has(word)).length;
    }, 0);
  if (reversed.length >= LEAST_TO_JUDGE_ORDER && sharedWords(reversed) > 2 * sharedWords(matches)) {
    throw badInput(
      `${path}: its matches are far more alike with their two ids swapped, so its first ids seem to be those of ` +
        'RIGHT. Swap the two columns, or their names.',
    );
  }
}
