// What the selections left out. A site's counts say at how many rows each level holds; less the candidates, that
// is the non-matches.
import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { NEVER } from '../../../core/logic/expression.js';
import type { WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import { LevelCounts } from '../unsupervised/level-counts.js';
import { type Counted, levelOf, MISSING } from '../unsupervised/observations.js';
import type { Probed, TestedRow } from './probe.js';

export interface SampledRow {
  readonly row: TestedRow;
  /** How many rows it stands for. */
  readonly weight: number;
}

/** An enquiry, and its sample of the rows that are not its candidates. */
export interface Sampled {
  readonly probed: Probed;
  readonly others: readonly SampledRow[];
}

/** For one comparison, the levels that hold between every enquiry and every row that is not its candidate. */
export function countedPairs(
  sample: readonly Sampled[],
  index: number,
  { chances }: WeighedComparison,
): Counted['pairs'] {
  const last = chances.length - 1;
  const enquiries = sample.filter(
    ({ probed }) => at(probed.question.comparisons, index).comparable !== NEVER,
  );
  const holdingOf = ({ holding }: TestedRow): number => at(holding, index);

  const sampled = new LevelCounts(chances.length);
  let standFor = 0;
  for (const { row, weight } of enquiries.flatMap(({ others }) => others)) {
    standFor += weight;
    if (levelOf(holdingOf(row)) !== MISSING) {
      sampled.add(levelOf(holdingOf(row)), weight, 1);
    }
  }
  const presentShare = standFor > 0 ? sampled.total / standFor : 1;
  const sampledChances = sampled.chances(chances.map(({ u }) => u));

  // Levels overlap, and a count is of all the rows at which one holds. The tested rows show how they overlap.
  const tested = enquiries.flatMap(({ probed, others }) => [
    ...probed.candidates,
    ...others.map(({ row }) => row),
  ]);
  const byLevel = groupBy(tested.map(holdingOf), levelOf);
  const patterns = chances.map((_, level) => sharesOf(byLevel.get(level) ?? [(1 << level) | (1 << last)]));
  const overlap = (first: number, level: number): number =>
    at(patterns, first).reduce((sum, { holding, share }) => sum + share * ((holding >> level) & 1), 0);

  const totals = chances.map(() => 0);
  for (const { probed } of enquiries) {
    const present = presentShare * (probed.rows - probed.candidates.length);
    const atLevel: number[] = [];
    at(probed.levelRows, index).forEach((counted, level) => {
      const candidates = probed.candidates.filter((row) => holdingOf(row) & (1 << level)).length;
      const stricter = atLevel.reduce((sum, rows, first) => sum + rows * overlap(first, level), 0);
      atLevel.push(
        counted === undefined
          ? present * at(sampledChances, level)
          : Math.max(0, counted - candidates - stricter),
      );
    });
    atLevel.push(Math.max(0, present - atLevel.reduce((sum, rows) => sum + rows, 0)));
    atLevel.forEach((rows, level) => (totals[level] = at(totals, level) + rows));
  }
  return patterns.flatMap((own, level) =>
    own.map(({ holding, share }) => ({ holding, count: share * at(totals, level) })),
  );
}

function sharesOf(holdings: readonly number[]): { holding: number; share: number }[] {
  return Array.from(
    groupBy(holdings, (holding) => holding),
    ([holding, alike]) => ({ holding, share: alike.length / holdings.length }),
  );
}
