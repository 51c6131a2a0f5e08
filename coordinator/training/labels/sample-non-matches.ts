import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import type { Random } from '../../../core/synthetic/random.js';
import type { NormalisedRecord } from '../../../core/values/entity-type.js';
import type { LabelledPair, Pair, Sides } from '../supervised/examples.js';
import { likelyRivals } from './rivals.js';
import { drawn } from './split.js';

/** Unless a share is given, it is what takes in all of the blocker's candidates, within these limits. */
const LEAST_USUAL_SHARE = 0.8;
const MOST_USUAL_SHARE = 0.96;

/** Of the non-matches. Without any, a model would never have seen two records that are nothing alike. */
const RANDOM_SHARE = 0.1;

/** Ends the search for unused pairs in files that have few left. */
const DRAWS_A_PAIR = 20;

export interface SampledNonMatches {
  readonly pairs: LabelledPair[];
  /** How many non-matches the blocker passes for these enquiries, and how many of them were taken. */
  readonly candidates: { readonly all: number; readonly taken: number };
}

/** Makes non-matches for enquiries whose matches are known. It gives no pair twice. */
export class NonMatchSampler {
  private readonly entityOf: Readonly<Record<keyof Pair, (position: number) => number>>;
  private readonly used = new Set<number>();

  /** `candidates` are the blocker's, if there is one. */
  constructor(
    private readonly sides: Sides,
    matches: readonly Pair[],
    private readonly candidates: readonly Int32Array[] | undefined,
    private readonly random: Random,
  ) {
    this.entityOf = entitiesOf(sides, matches);
  }

  /** Keeps pairs that are labelled already from being sampled. */
  exclude(pairs: readonly Pair[]): void {
    pairs.forEach((pair) => this.used.add(this.keyOf(pair)));
  }

  /** Enough for these enquiries that they are `share` of all pairs, beside so many matches. */
  async sample(
    enquiries: readonly number[],
    matches: number,
    share: number | undefined,
  ): Promise<SampledNonMatches> {
    const passing = enquiries
      .flatMap((left) => Array.from(this.candidates?.[left] ?? [], (right) => ({ left, right })))
      .filter((pair) => this.isFree(pair));
    const countAt = (own: number): number => Math.round((matches * own) / (1 - own));
    const enough = Math.max(Math.ceil(passing.length / (1 - RANDOM_SHARE)), countAt(LEAST_USUAL_SHARE));
    const wanted = share === undefined ? Math.min(enough, countAt(MOST_USUAL_SHARE)) : countAt(share);
    const hard = Math.ceil(wanted * (1 - RANDOM_SHARE));

    const pairs: LabelledPair[] = [];
    const take = (pair: Pair, limit: number): void => {
      if (pairs.length < limit && this.isFree(pair)) {
        this.used.add(this.keyOf(pair));
        pairs.push({ ...pair, isMatch: false });
      }
    };
    drawn(passing, hard, this.random).forEach((pair) => take(pair, hard));
    const taken = pairs.length;
    if (pairs.length < hard) {
      (await this.rivalsOf(enquiries, hard)).forEach((pair) => take(pair, hard));
    }
    for (let draw = 0; pairs.length < wanted && draw < wanted * DRAWS_A_PAIR; draw++) {
      take({ left: this.random.pick(enquiries), right: this.random.below(this.sides.right.length) }, wanted);
    }
    return { pairs, candidates: { all: passing.length, taken } };
  }

  /** Every enquiry's best rival first. Twice as many as are wanted, since some are matches or were taken. */
  private async rivalsOf(enquiries: readonly number[], wanted: number): Promise<Pair[]> {
    const each = 2 * Math.ceil(wanted / enquiries.length) + 1;
    const valuesOf = (record: NormalisedRecord): (readonly string[])[] => [...record.values()];
    const rows = this.sides.right.map(valuesOf);
    const shuffled = drawn(enquiries, enquiries.length, this.random);
    const own = shuffled.map((left) => valuesOf(at(this.sides.left, left)));
    const rivals = await likelyRivals(own, () => [rows], each);
    return range(0, each).flatMap((rank) =>
      shuffled.flatMap((left, index) => {
        const right = at(rivals, index)[rank];
        return right === undefined ? [] : [{ left, right }];
      }),
    );
  }

  private isFree(pair: Pair): boolean {
    return (
      this.entityOf.left(pair.left) !== this.entityOf.right(pair.right) && !this.used.has(this.keyOf(pair))
    );
  }

  private keyOf({ left, right }: Pair): number {
    return left * this.sides.right.length + right;
  }
}

/** Records are of one entity if a chain of matches joins them, or if they are alike in every value. */
function entitiesOf(
  sides: Sides,
  matches: readonly Pair[],
): Record<keyof Pair, (position: number) => number> {
  const records = [...sides.left, ...sides.right];
  const parents = Int32Array.from(records.keys());
  const rootOf = (start: number): number => {
    let node = start;
    while (at(parents, node) !== node) {
      parents[node] = at(parents, at(parents, node));
      node = at(parents, node);
    }
    return node;
  };
  const join = (one: number, other: number): void => {
    parents[rootOf(one)] = rootOf(other);
  };

  const firstWith = new Map<string, number>();
  records.forEach((record, node) => {
    const content = JSON.stringify([...record]);
    join(node, firstWith.get(content) ?? node);
    firstWith.set(content, node);
  });
  matches.forEach(({ left, right }) => join(left, sides.left.length + right));
  return { left: rootOf, right: (position) => rootOf(sides.left.length + position) };
}
