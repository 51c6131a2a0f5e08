import { at } from '../../../../core/collections/at.js';
import { sumOf } from '../../../../core/collections/sum-of.js';
import type { LevelTable } from './level-table.js';
import { baseRateOf, countLevels } from './table-rows.js';

/**
 * A feature's levels as numbers, with an entry for each level. Each list is 0 for a neutral value, half-way
 * between the typical match and the typical non-match, and the first two are also 0 for a missing one.
 */
export interface LevelInputs {
  /** Rises with the similarity, over a range of 1. */
  readonly closeness: readonly number[];
  /** For each cut: whether the level meets it. */
  readonly steps: readonly (readonly number[])[];
  readonly missing: readonly number[];
}

export function levelInputsOf(table: LevelTable): LevelInputs[] {
  const rate = baseRateOf(table);
  return countLevels(table).map(({ matches, others }, feature) => {
    const { similarities, levels } = at(table.features, feature);
    const shares = similarities.map((_, level) => at(matches, level) / rate + at(others, level) / (1 - rate));
    const total = sumOf(shares);
    const centred = (values: readonly number[]): number[] => {
      const mean = sumOf(values.map((value, level) => value * at(shares, level))) / total;
      return [...values.map((value) => (total > 0 ? value - mean : 0)), 0];
    };
    return {
      // Cuts are closest where the pairs are, so a level's place says something that its similarity does not.
      closeness: centred(similarities.map((similarity, level) => (similarity - level / (levels - 2)) / 2)),
      steps: similarities
        .slice(1)
        .map((_, cut) => centred(similarities.map((_, level) => Number(level <= cut)))),
      missing: [...similarities.map(() => 0), 1],
    };
  });
}
