import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import type { Fit } from './em.js';
import type { Observations } from './observations.js';

/** Of the enquiries with a strong candidate, at least this share must have a second one. */
const WITH_RUNNER_UP = 0.1;

/** Runners-up are kin if some attribute agrees for them less than half as often as for the best candidates. */
const OF_KIN = 0.5;

/**
 * Whether the rows describe many things more than once. An enquiry's second-best candidate may be a duplicate of
 * its best, or that one's kin. Duplicates have their faults anywhere, whereas kin keep differing in the same
 * attribute: a given name, say, or a year.
 */
export function hasDuplicates({ enquiries, rows, comparisons }: Observations, fit: Fit): boolean {
  const bitsOf = (pair: number): number => fit.bits[pair] ?? 0;
  const strong = enquiries
    .map(({ firstPair, candidates }) =>
      range(firstPair, firstPair + candidates)
        .filter((pair) => bitsOf(pair) > Math.log2(rows))
        .sort((left, right) => bitsOf(right) - bitsOf(left)),
    )
    .filter((pairs) => pairs.length > 0);
  const contested = strong.filter((pairs) => pairs.length > 1);
  if (contested.length <= WITH_RUNNER_UP * strong.length) {
    return false;
  }
  return comparisons.every(({ holding }, index) => {
    const agreeing = (1 << at(fit.comparisons, index).agreeing) - 1;
    const shareAgreeing = (rank: number): number => {
      const compared = contested
        .map((pairs) => holding[at(pairs, rank)] ?? 0)
        .filter((levels) => levels !== 0);
      return compared.filter((levels) => levels & agreeing).length / Math.max(1, compared.length);
    };
    return shareAgreeing(0) < 0.5 || shareAgreeing(1) >= OF_KIN * shareAgreeing(0);
  });
}
