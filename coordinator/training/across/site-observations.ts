import { at } from '../../../core/collections/at.js';
import { sumOf } from '../../../core/collections/sum-of.js';
import { NEVER } from '../../../core/logic/expression.js';
import type { WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import type { Observations } from '../unsupervised/observations.js';
import { countedPairs, type Sampled } from './counted-pairs.js';
import type { Probed } from './probe.js';

/**
 * Counts are exact, but only of the sampled records. Were every row taken for a sighting, a level that none of those
 * records can reach, such as a partial date's, would seem so rare that it alone could make a match.
 */
const SIGHTINGS_PER_ENQUIRY = 100;

/** Puts a site's answers in the form in which training takes two files' pairs. */
export function observationsOf(
  answers: readonly Probed[],
  comparisons: readonly WeighedComparison[],
): Observations {
  // Some enquiries find no stranger and some find one. With weights of their own, those few would drown the rest.
  const strangerWeight =
    sumOf(answers.map(({ unselected }) => unselected)) /
    sumOf(answers.map(({ strangers }) => strangers.length));
  const sample = answers.map((probed): Sampled => ({
    probed,
    others: [...probed.strata, { rows: probed.strangers, weight: strangerWeight }].flatMap(
      ({ rows, weight }) => rows.map((row) => ({ row, weight })),
    ),
  }));

  const pairs = sample.flatMap(({ probed, others }) => [
    ...probed.candidates.map((row) => ({ row, weight: 1, isSampled: 0 })),
    ...others.map((other) => ({ ...other, isSampled: 1 })),
  ]);
  const isSampled = Uint8Array.from(pairs, (pair) => pair.isSampled);
  const rows = Math.round(meanOf(answers.map((probed) => probed.rows)));
  const perSighting = Math.max(1, rows / SIGHTINGS_PER_ENQUIRY);
  let end = 0;
  return {
    rows,
    enquiries: sample.map(({ probed: { candidates }, others }) => {
      const firstPair = end;
      end += candidates.length + others.length;
      return { firstPair, candidates: candidates.length };
    }),
    weights: Float64Array.from(pairs, ({ weight }) => weight),
    comparisons: comparisons.map((comparison, index) => ({
      holding: Uint16Array.from(pairs, ({ row }) => at(row.holding, index)),
      shares: Float32Array.from(pairs, ({ row }) => at(row.shares, index)),
      meanShare: meanOf(answers.flatMap(({ valueShares }) => at(valueShares, index))),
      counted: { pairs: countedPairs(sample, index, comparison), perSighting, isSampled },
    })),
  };
}

/** For each comparison, the labels of the levels that the site did not count for most enquiries that have them. */
export function uncountedLevels(
  answers: readonly Probed[],
  comparisons: readonly WeighedComparison[],
): string[][] {
  return comparisons.map(({ conditions, labels }, index) => {
    const asked = answers.filter(({ question }) => at(question.comparisons, index).comparable !== NEVER);
    return labels.slice(0, conditions.length).filter((_, level) => {
      const uncounted = asked.filter(({ levelRows }) => at(levelRows, index)[level] === undefined);
      return uncounted.length > asked.length / 2;
    });
  });
}

function meanOf(numbers: readonly number[]): number {
  return sumOf(numbers) / Math.max(1, numbers.length);
}
