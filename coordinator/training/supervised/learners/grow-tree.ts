import { at } from '../../../../core/collections/at.js';
import type { Random } from '../../../../core/synthetic/random.js';
import { type Tree, WAYS } from '../../../model/classifiers/classifier.js';
import { bestCut, type Cut, type SplitRule, type Targets, type Totals } from './best-cut.js';
import type { LevelTable } from './level-table.js';

export interface Growth extends SplitRule {
  readonly depth: number;
  readonly leastGain: number;
  /** How many features are drawn for each split. */
  readonly features: number;
  /** Whether each of them offers one random cut, rather than its best. Sums of such trees are smoother. */
  readonly drawsCuts: boolean;
  /** A node's value, as a whole number. */
  readonly valueOf: (totals: Totals, parent: number | undefined) => number;
}

/** Leaves `rows` in another order. */
export function growTree(
  table: LevelTable,
  rows: Int32Array,
  targets: Targets,
  growth: Growth,
  random: Random,
): Tree {
  const features = table.features.map(({ levels }, index) => ({
    index,
    levels,
    column: at(table.columns, index),
  }));

  const bestSplit = (own: Int32Array, totals: Totals): (Cut & { feature: number }) | undefined => {
    const toBeat = growth.merit(totals.pull, totals.weight) + growth.leastGain;
    let best: Cut | undefined;
    let bestFeature = 0;
    for (let drawn = 0; drawn < Math.min(growth.features, features.length); drawn++) {
      const position = random.between(drawn, features.length - 1);
      const feature = at(features, position);
      features[position] = at(features, drawn);
      features[drawn] = feature;
      const place = growth.drawsCuts ? random.fraction() : undefined;
      const cut = bestCut(feature, own, targets, totals, growth, best?.merit ?? toBeat, place);
      if (cut !== undefined) {
        best = cut;
        bestFeature = feature.index;
      }
    }
    return best && { ...best, feature: bestFeature };
  };

  const grow = (own: Int32Array, totals: Totals, depth: number, parent?: number): Tree => {
    const value = growth.valueOf(totals, parent);
    const canSplit = depth < growth.depth && totals.weight >= 2 * growth.leastWeight;
    const split = canSplit ? bestSplit(own, totals) : undefined;
    if (split === undefined) {
      return value;
    }
    const { feature, cut, way, closer } = split;
    const missing = way === WAYS.closer ? at(table.features, feature).levels - 1 : -1;
    const count = moveToFront(own, at(table.columns, feature), cut, missing);
    const further = { pull: totals.pull - closer.pull, weight: totals.weight - closer.weight };
    return [
      feature,
      cut,
      way,
      value,
      grow(own.subarray(0, count), closer, depth + 1, value),
      grow(own.subarray(count), further, depth + 1, value),
    ];
  };

  return grow(rows, totalsOf(rows, targets), 0);
}

function totalsOf(rows: Int32Array, { pulls, weights }: Targets): Totals {
  let pull = 0;
  let weight = 0;
  for (const row of rows) {
    pull += pulls[row] ?? 0;
    weight += weights[row] ?? 0;
  }
  return { pull, weight };
}

/** Puts first the rows whose level is up to `cut`, or is `also`, and says how many they are. */
export function moveToFront(rows: Int32Array, column: Uint8Array, cut: number, also: number): number {
  const moved = ((2 << cut) - 1) | (also < 0 ? 0 : 1 << also);
  let count = 0;
  // Swapping every row, moved or not, spares the processor a branch that it cannot predict.
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index] ?? 0;
    rows[index] = rows[count] ?? 0;
    rows[count] = row;
    count += (moved >>> (column[row] ?? 0)) & 1;
  }
  return count;
}
