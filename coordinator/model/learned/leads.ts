// How a pair stands against its rivals. Training and scoring must see just the same terms.
import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';

/** A lead beyond this says no more. A pair without a rival has it. */
const MOST_LEAD = { bits: 8, similarity: 0.25 };

export const TERMS_FOR_EACH_SIDE = 6;

export interface Standing {
  readonly enquiry: number | string;
  readonly row: number | string;
  /** The first stage's log-odds. */
  readonly bits: number;
  readonly similarity: number;
}

/** For each pair, its terms against the enquiry's other candidates, and in a batch, against the row's. */
export function leadTerms(pairs: readonly Standing[], isBatch: boolean): number[][] {
  const terms = pairs.map((): number[] => []);
  for (const side of isBatch ? (['enquiry', 'row'] as const) : (['enquiry'] as const)) {
    for (const rivals of groupBy(pairs.keys(), (index) => at(pairs, index)[side]).values()) {
      for (const measure of ['bits', 'similarity'] as const) {
        const values = rivals.map((index) => at(pairs, index)[measure]);
        const [best = -Infinity, second = -Infinity] = values.toSorted((left, right) => right - left);
        values.forEach((value, position) => {
          const lead = (value - (value === best ? second : best)) / MOST_LEAD[measure];
          const own = [Math.max(-1, Math.min(0, lead)), Math.min(1, Math.max(0, lead)), lead >= 0 ? 1 : 0];
          at(terms, at(rivals, position)).push(...own);
        });
      }
    }
  }
  return terms;
}
