import { at } from '../../../core/collections/at.js';
import { formatCount } from '../../../core/format/numbers.js';
import { Random } from '../../../core/synthetic/random.js';
import { tableOfRows } from '../../../core/tables/record-table.js';
import type { Table } from '../../../core/tables/table.js';
import type { Values } from '../../api/schemas/shapes.js';
import type { WrittenRecord } from '../../link/file-records.js';
import { chooseBlocker } from '../../training/blocking/choose-blocker.js';
import { bySide } from '../../link/columns/column-plan.js';
import { planColumns } from '../../link/columns/plan.js';
import { openPairFile } from '../../link/pairs/pair-file.js';
import { USUAL_SAMPLE } from '../../training/labels/down-sample.js';
import { holdLabelled } from '../../training/labels/hold-labelled.js';
import { makeExamples } from '../../training/labels/make-examples.js';
import { readLabels } from '../../training/labels/read-labels.js';
import { lookupBlocker } from './lookup-blocker.js';
import type { Prepared } from './prepared.js';
import type { Material, TrainingPlan, UploadRole } from './trainer-messages.js';

const SEED = 1;

/** As `train` reads its files, but with the columns matched to the entity type's attributes. */
export async function prepareUploads(plan: TrainingPlan, material: readonly Material[]): Promise<Prepared> {
  const { entity, labels: source, compareOnly } = plan;
  const warnings: string[] = [];
  const tables = source.kind === 'ids' ? bySide((side) => tableIn(material, side)) : undefined;
  const id = bySide(() => (source.kind === 'ids' ? source.idColumn : undefined));
  const labels = await readLabels(tables, [await openPairFile(tableIn(material, 'pairs'), {})], {
    plan: (own) =>
      planColumns(own, { id, map: [], ignore: [], types: [] }, { ...entity, required: [], columns: {} }),
    values: {},
    warn: (warning) => warnings.push(warning),
  });
  const unused = new Set(labels.surveyed.plan.unused.map(({ column }) => `"${column}"`));
  if (unused.size > 0) {
    warnings.push(
      `These columns hold no attribute of ${entity.name}, and were not used: ${[...unused].join(', ')}.`,
    );
  }

  const random = new Random(SEED);
  const held = await holdLabelled(entity, labels, USUAL_SAMPLE, random);
  if (held.pairs.length < labels.pairs.length) {
    warnings.push(`Only a sample of ${formatCount(held.pairs.length)} of the labelled pairs was used.`);
  }
  const sides = bySide((side) => held.held[side].records);
  const matches = held.pairs.filter(({ isMatch }) => isMatch);
  const chosen = held.areTables ? chooseBlocker(entity, sides, matches, { compareOnly }) : undefined;
  const blocker = chosen?.blocker ?? lookupBlocker(entity, sides, matches);
  const { examples } = await makeExamples({ entity, columns: {} }, held, { blocker, compareOnly }, random);
  const given = held.pairs.map((pair) => ({
    ...{ left: pair.left, right: pair.right, isMatch: pair.isMatch, review: null, old: undefined },
    written: bySide((side) => valuesOf(at(held.held[side].written, pair[side]))),
  }));
  if (matches.length === given.length) {
    warnings.push(
      'The labels are all matches, so the comparison shows recall and says nothing of precision.',
    );
  }
  return { examples, blocker, given, warnings };
}

function tableIn(material: readonly Material[], role: UploadRole): Table {
  const parts = material.flatMap((part) => (part.kind === 'rows' && part.role === role ? part : []));
  const { name, columns } = at(parts, 0);
  return tableOfRows(
    name,
    columns,
    parts.flatMap(({ rows }) => rows),
  );
}

function valuesOf({ values }: WrittenRecord): Values {
  return Object.fromEntries(Object.entries(values).map(([name, own]) => [name, [...own]]));
}
