import { at } from '../../../core/collections/at.js';
import { exactLevelOf } from '../comparison.js';
import type { LevelChances, FellegiSunterDefinition, WeighedComparison } from './definition.js';
import type { SiteCounts } from '../matcher.js';

export function priorAt({ prior }: FellegiSunterDefinition, { rows }: Pick<SiteCounts, 'rows'>): number {
  return prior === 'site' ? 1 / (Math.max(1, rows) + 1) : prior;
}

/** Where a site's values coincide k times as often as the model supposed, so do near values. */
export function chancesAt(comparison: WeighedComparison, site: SiteCounts): readonly LevelChances[] {
  const { chances, conditions, frequencyLevel } = comparison;
  const exact = exactLevelOf(conditions);
  const tally = exact && site.tallies.get(exact.against);
  if (exact === undefined || tally === undefined || tally.values === 0) {
    return chances;
  }
  const { values, squares } = tally;
  const written = at(chances, exact.level).u;
  // A term frequency counts the agreeing row itself, so its neighbours do too. Otherwise it is pairs of
  // different rows that count, with one imagined coincidence, so that a small site keeps the written chance.
  const coincidence =
    frequencyLevel === undefined
      ? (squares - values + 1) / (values * (values - 1) + 1 / written)
      : squares / (values * values);
  return scaledBy(comparison, coincidence / written);
}

/** The chance of "anything else" hardly moves, and the `together` ones are about kin, so those stay as they are. */
export function scaledBy({ chances, conditions }: WeighedComparison, factor: number): LevelChances[] {
  return chances.map((level, index) =>
    index < conditions.length ? { ...level, u: Math.min(1, level.u * factor) } : level,
  );
}
