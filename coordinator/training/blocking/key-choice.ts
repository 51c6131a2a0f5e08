import { leastBy } from '../../../core/collections/least-by.js';
import { implies } from '../../../core/comparators/comparator.js';
import type { Blocker } from '../../model/blocking/blocker.js';
import { compare, comparesWithin } from '../../model/comparison.js';
import type { Trial, Trials } from './trials.js';

/** Each key is a lookup at the site for every enquiry. */
const MOST_KEYS = 16;

/** What a lookup is taken to cost in candidates an enquiry, so that no key is free. */
const LOOKUP_COST = 0.25;

/** A union of keys, as it grows. Costs are in candidates an enquiry. */
export class KeyChoice {
  private chosen: Trial[] = [];
  private readonly kept = new Set<number>();
  private readonly pairs = new Set<number>();

  constructor(private readonly trials: Trials) {}

  get keys(): Blocker[] {
    return this.chosen.map(({ key }) => key);
  }

  get recall(): number {
    return this.kept.size / this.trials.matches.length;
  }

  /** Of unseen matches. Half a miss is added, since a few labels without one prove little. */
  get expectedRecall(): number {
    return (this.kept.size + 0.5) / (this.trials.matches.length + 1);
  }

  /** Adds whichever key keeps most further matches for its cost, until none that fits keeps any. */
  cover(offered: readonly Trial[], budget: number): void {
    const gain = ({ kept }: Trial): number => kept.filter((match) => !this.kept.has(match)).length;
    for (;;) {
      const useful = offered.filter((trial) => gain(trial) > 0 && this.fits(trial, budget));
      const best = leastBy(useful, (trial) => -gain(trial) / (this.addedCost(trial) + LOOKUP_COST));
      if (best === undefined) {
        return;
      }
      this.add(best);
    }
  }

  /** Adds keys that no known match needs, for the sake of unknown ones: those that keep most come first. */
  widen(offered: readonly Trial[], budget: number, mostEach: number): void {
    for (const trial of offered.toSorted((left, right) => right.kept.length - left.kept.length)) {
      const isNew = !this.keys.some((key) => isWithin(trial.key, key));
      if (isNew && this.addedCost(trial) <= mostEach && this.fits(trial, budget)) {
        this.add(trial);
      }
    }
  }

  private fits(trial: Trial, budget: number): boolean {
    const cost = this.pairs.size / this.trials.enquiries.length + this.addedCost(trial);
    return cost <= budget && this.without(trial).length < MOST_KEYS;
  }

  private addedCost({ pairs }: Trial): number {
    return pairs.filter((pair) => !this.pairs.has(pair)).length / this.trials.enquiries.length;
  }

  private add(trial: Trial): void {
    this.chosen = [...this.without(trial), trial];
    trial.kept.forEach((match) => this.kept.add(match));
    trial.pairs.forEach((pair) => this.pairs.add(pair));
  }

  /** The chosen keys that this one would not make needless. */
  private without(trial: Trial): Trial[] {
    return this.chosen.filter(({ key }) => !isWithin(key, trial.key));
  }
}

/** Whether every pair that passes one key passes the other. Rules here are single comparisons, or all of some. */
function isWithin(narrow: Blocker, wide: Blocker): boolean {
  if (narrow.kind === 'rule' && wide.kind === 'rule') {
    const known = comparesWithin(narrow.condition);
    return comparesWithin(wide.condition).every((needed) =>
      known.some(
        ({ attribute, against, comparator }) =>
          attribute === needed.attribute &&
          against === needed.against &&
          implies(comparator, needed.comparator, ''),
      ),
    );
  }
  if (wide.kind !== 'top-k') {
    return false;
  }
  return narrow.kind === 'top-k'
    ? narrow.attribute === wide.attribute && narrow.k <= wide.k
    : isWithin(narrow, { kind: 'rule', condition: compare(wide.attribute, { kind: 'exact' }) });
}
