import { at } from '../../../core/collections/at.js';
import type { WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import type { Model } from '../../model/model.js';
import { LevelCounts } from './level-counts.js';
import { levelOf, MISSING, observe } from './observations.js';
import { type Records, samplePairs, unpack } from './pair-sample.js';

/**
 * The comparisons with each u taken from pairs of records within one file. With a single attribute, nothing
 * tells a match from a coincidence between the files; but within a file without duplicates, all is coincidence.
 * Duplicates can only raise a u, so the lower of the two files' is taken.
 */
export async function withChancesWithinFiles(
  model: Model,
  expected: readonly WeighedComparison[],
  files: readonly Records[],
  seed: number,
): Promise<WeighedComparison[]> {
  const byFile: number[][][] = [];
  for (const records of files) {
    const sample = await samplePairs(model.entity.attributes, { left: records, right: records }, seed);
    const enquiries = sample.enquiries.map((enquiry) => {
      const own = JSON.stringify(enquiry.cells);
      const itself = enquiry.candidates.find((row) => JSON.stringify(unpack(row)) === own);
      return { ...enquiry, candidates: enquiry.candidates.filter((row) => row !== itself) };
    });
    const { comparisons, weights } = observe(model, { ...sample, enquiries });
    byFile.push(
      expected.map(({ chances }, index) => {
        const counts = new LevelCounts(chances.length);
        at(comparisons, index).holding.forEach((holding, pair) => {
          if (levelOf(holding) !== MISSING) {
            counts.add(levelOf(holding), weights[pair] ?? 0, 1);
          }
        });
        return counts.chances(chances.map(({ u }) => u));
      }),
    );
  }
  return expected.map((comparison, index) => ({
    ...comparison,
    chances: comparison.chances.map((chances, level) => {
      const seen = byFile.map((file) => at(at(file, index), level));
      return { ...chances, u: level < comparison.conditions.length ? Math.min(...seen) : Math.max(...seen) };
    }),
  }));
}
