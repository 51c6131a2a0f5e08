import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import type { Blocker } from '../../model/blocking/blocker.js';
import { NearestValues } from '../../model/blocking/nearest-values.js';
import type { Condition } from '../../model/comparison.js';
import type { Pair, Sides } from '../supervised/examples.js';
import { conditionHolds } from './condition-holds.js';
import { sampleOf } from './content-sample.js';
import { type FindRows, type RowIndex, sizeOf } from './row-index.js';

/** Enough to tell a miss in 200 from a miss in 100, and what a key costs to within a few per cent. */
const MOST_MATCHES = 2000;
const MOST_ENQUIRIES = 500;

/** A key that keeps fewer of the matches than this is not worth a lookup. */
const LEAST_RECALL = 0.02;

/** How one key did. */
export interface Trial {
  readonly key: Blocker;
  /** The sampled matches that it keeps. */
  readonly kept: readonly number[];
  /** A number for each pair that it lets through for the sampled enquiries. */
  readonly pairs: readonly number[];
}

/** Tries keys on a sample of the matches and of the enquiries. One that is useless or too costly gives no trial. */
export class Trials {
  readonly matches: readonly (readonly [enquiry: NormalisedRecord, row: NormalisedRecord])[];
  readonly enquiries: readonly NormalisedRecord[];

  constructor(
    private readonly sides: Sides,
    matches: readonly Pair[],
    private readonly index: RowIndex,
    private readonly mostCandidates: number,
  ) {
    const pairs = matches.map(({ left, right }) => [at(sides.left, left), at(sides.right, right)] as const);
    this.matches = sampleOf(pairs, MOST_MATCHES, (pair) => pair);
    this.enquiries = sampleOf(sides.left, MOST_ENQUIRIES, (enquiry) => [enquiry]);
  }

  ofRule(condition: Condition): Trial[] {
    const key: Blocker = { kind: 'rule', condition };
    const kept = this.matchesWhere((enquiry, row) => conditionHolds(condition, enquiry, row));
    return this.trial(key, kept, () => this.index.finder(key));
  }

  /** One search serves every `k`. */
  ofTopK(attribute: string, ks: readonly number[]): Trial[] {
    const values = new NearestValues(this.index.distinct(attribute), 'trigrams');
    const rankings = new Map<string, string[]>();
    const picked = (enquiry: NormalisedRecord, k: number): string[] =>
      (enquiry.get(attribute) ?? []).flatMap((own) => {
        const ranking = rankings.get(own) ?? values.nearest(own, Math.max(...ks)).map(({ value }) => value);
        rankings.set(own, ranking);
        return [...new Set([own, ...ranking.slice(0, k)])];
      });
    return ks.flatMap((k) =>
      this.trial(
        { kind: 'top-k', attribute, k, tokens: 'trigrams' },
        this.matchesWhere((enquiry, row) =>
          picked(enquiry, k).some((one) => row.get(attribute)?.includes(one)),
        ),
        () => (enquiry) => this.index.holding(attribute, picked(enquiry, k)),
      ),
    );
  }

  private matchesWhere(isKept: (enquiry: NormalisedRecord, row: NormalisedRecord) => boolean): number[] {
    return range(0, this.matches.length).filter((match) => isKept(...at(this.matches, match)));
  }

  private trial(key: Blocker, kept: readonly number[], finder: () => FindRows): Trial[] {
    if (kept.length < LEAST_RECALL * this.matches.length) {
      return [];
    }
    const find = finder();
    const pairs = new Set<number>();
    for (const [position, enquiry] of this.enquiries.entries()) {
      const found = find(enquiry);
      if (pairs.size + sizeOf(found) > this.mostCandidates * this.enquiries.length) {
        return [];
      }
      found.forEach((rows) => rows.forEach((row) => pairs.add(position * this.sides.right.length + row)));
    }
    return [{ key, kept, pairs: [...pairs] }];
  }
}
