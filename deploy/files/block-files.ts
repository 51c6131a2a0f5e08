import { stringify } from 'csv-stringify/sync';
import { openSides, surveySides } from '../../coordinator/link/columns/sides.js';
import { blockPairs } from '../../coordinator/training/blocking/block-pairs.js';
import { likelyDropped } from '../../coordinator/training/blocking/likely-dropped.js';
import { parseBlocker } from '../../coordinator/training/blocking/parse-blocker.js';
import { type ColumnChoices, type ColumnPlan, entityOf } from '../../coordinator/link/columns/column-plan.js';
import { planColumns } from '../../coordinator/link/columns/plan.js';
import type { ValueOptions } from '../../coordinator/link/columns/survey.js';
import { readLabelledPairs } from '../../coordinator/link/pairs/labelled-pairs.js';
import { type Held, hold, type WrittenRecord } from '../../coordinator/link/file-records.js';
import { wantedBy } from '../../coordinator/link/settle-model.js';
import { guardText } from '../../core/tables/spreadsheet-text.js';
import type { Blocker } from '../../coordinator/model/blocking/blocker.js';
import { blockingOf } from '../../coordinator/model/blocking/blocking.js';
import type { Side } from '../../coordinator/model/column-source.js';
import { comparedAttributes } from '../../coordinator/model/model.js';
import type { Draft } from '../../coordinator/model/parse-model.js';
import type { Pair } from '../../coordinator/training/supervised/examples.js';
import { at } from '../../core/collections/at.js';
import { plural } from '../../core/format/numbers.js';
import { badInput } from '../../core/runtime/errors.js';
import type { TableOptions } from '../../core/tables/table.js';
import type { EntityType } from '../../core/values/entity-type.js';

export interface BlockFilesOptions {
  readonly left: string;
  readonly right: string;
  readonly truth: string | undefined;
  /** It gives the attributes, and the blocker too unless `blocker` does. */
  readonly draft: Draft | undefined;
  /** As `--blocker` writes one. */
  readonly blocker: string | undefined;
  readonly columns: ColumnChoices;
  readonly formats: Readonly<Record<Side | 'truth', TableOptions>>;
  readonly values: ValueOptions;
  /** How many pairs of each kind to show. */
  readonly shown: number;
  readonly write: ((text: string) => Promise<void>) | undefined;
  readonly warn: (message: string) => void;
  readonly onPlanned: (plan: ColumnPlan) => void;
}

export interface ShownPair extends Readonly<Record<Side, WrittenRecord>> {
  readonly similarity?: number;
}

export interface BlockReport {
  readonly blocker: Blocker;
  readonly rows: Readonly<Record<Side, number>>;
  readonly candidates: number;
  readonly mostForOne: number;
  readonly withNone: number;
  readonly likelyDropped: readonly ShownPair[];
  readonly truth:
    { readonly matches: number; readonly kept: number; readonly dropped: ShownPair[] } | undefined;
}

/** Applies a blocker to two files in memory, and finds what it loses. */
export async function blockFiles(options: BlockFilesOptions): Promise<BlockReport> {
  const { draft, formats, truth } = options;
  const tables = await openSides(options, formats);
  const blockerFor = (entity: EntityType): Blocker => {
    const blocker =
      options.blocker === undefined ? draft?.definition.blocker : parseBlocker(options.blocker, entity);
    if (blocker === undefined) {
      throw badInput('The model has no blocker. Add "blocker" to its file, or give one with --blocker.');
    }
    return blocker;
  };
  const wanted = draft && {
    ...wantedBy(draft),
    required: attributesOf(blockerFor(draft.definition.entity), draft.definition.entity),
  };
  const plan = await planColumns(tables, options.columns, wanted);
  options.onPlanned(plan);
  const entity = draft?.definition.entity ?? entityOf(plan);
  const blocker = blockerFor(entity);

  const { files } = await surveySides(tables, plan, options.values, options.warn);
  const held = { left: await hold(entity, files.left), right: await hold(entity, files.right) };
  const matches = truth === undefined ? undefined : await matchesIn(truth, held, options);

  const sides = { left: held.left.records, right: held.right.records };
  const candidates = blockPairs(blocker, sides);
  await writeCandidates(candidates, held, options.write);
  const show = ({ left, right, ...rest }: Pair): ShownPair => ({
    ...rest,
    left: at(held.left.written, left),
    right: at(held.right.written, right),
  });
  const dropped = matches?.filter(({ left, right }) => !at(candidates, left).includes(right)) ?? [];
  return {
    blocker,
    rows: { left: sides.left.length, right: sides.right.length },
    candidates: candidates.reduce((sum, rows) => sum + rows.length, 0),
    mostForOne: candidates.reduce((most, rows) => Math.max(most, rows.length), 0),
    withNone: candidates.filter((rows) => rows.length === 0).length,
    likelyDropped: likelyDropped(sides, candidates, options.shown).map(show),
    truth: matches && {
      matches: matches.length,
      kept: matches.length - dropped.length,
      dropped: dropped.slice(0, options.shown).map(show),
    },
  };
}

function attributesOf(blocker: Blocker, entity: EntityType): string[] {
  return comparedAttributes({ entity, comparisons: [blockingOf(blocker, false).comparison] });
}

async function matchesIn(
  path: string,
  held: Readonly<Record<Side, Held>>,
  { formats, warn }: BlockFilesOptions,
): Promise<Pair[]> {
  const { pairs, notices } = await readLabelledPairs(path, formats.truth);
  notices.forEach((notice) => warn(notice));
  const listed = pairs.filter(({ isMatch }) => isMatch);
  const positions = (side: Side): Map<string, number> =>
    new Map(held[side].written.map(({ id }, row) => [id, row]));
  const [lefts, rights] = [positions('left'), positions('right')];
  const located = (leftId: string, rightId: string): Pair[] => {
    const [left, right] = [lefts.get(leftId), rights.get(rightId)];
    return left === undefined || right === undefined ? [] : [{ left, right }];
  };
  const asWritten = listed.flatMap(({ leftId, rightId }) => located(leftId, rightId));
  const reversed = listed.flatMap(({ leftId, rightId }) => located(rightId, leftId));
  const found = reversed.length > asWritten.length ? reversed : asWritten;

  if (found.length === 0) {
    throw badInput(
      listed.length === 0
        ? `${path}: it lists no match, so there is no recall to measure. Leave out --truth.`
        : `${path}: none of its matches has ids that are in the two files. Name their id columns with --id.`,
    );
  }
  if (found === reversed) {
    warn(`${path}: its first ids are those of RIGHT, so its columns are swapped.`);
  }
  if (found.length < listed.length) {
    const lost = plural(listed.length - found.length, 'match has', 'matches have');
    warn(`${path}: ${lost} an id that is not in the files. Recall is of the others.`);
  }
  return found;
}

async function writeCandidates(
  candidates: readonly Int32Array[],
  held: Readonly<Record<Side, Held>>,
  write: BlockFilesOptions['write'],
): Promise<void> {
  if (write === undefined) {
    return;
  }
  const idOf = (side: Side, row: number): string => guardText(at(held[side].written, row).id);
  await write('left_id,right_id\n');
  for (const [left, rows] of candidates.entries()) {
    await write(stringify(Array.from(rows, (right) => [idOf('left', left), idOf('right', right)])));
  }
}
