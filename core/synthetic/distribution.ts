import type { Random } from './random.js';

export type Distribution<Value> = (random: Random) => Value;

export interface Weighted<Value> {
  readonly value: Value;
  readonly weight: number;
}

/** An equally likely share of all draws, divided between at most two values. */
interface Slot<Value> {
  readonly value: Value;
  share: number;
  alias: Value;
}

export function totalWeight(entries: readonly Weighted<unknown>[]): number {
  return entries.reduce((total, entry) => total + entry.weight, 0);
}

/** Draws in proportion to weight, in constant time however long the list (Walker's alias method). */
export function byWeight<Value>(entries: readonly Weighted<Value>[]): Distribution<Value> {
  const meanWeight = totalWeight(entries) / entries.length;
  const slots = entries.map(({ value, weight }): Slot<Value> => {
    return { value, share: weight / meanWeight, alias: value };
  });

  const underfull = slots.filter((slot) => slot.share < 1);
  const overfull = slots.filter((slot) => slot.share >= 1);
  for (const donor of overfull) {
    while (donor.share >= 1) {
      const receiver = underfull.pop();
      if (receiver === undefined) {
        break;
      }
      receiver.alias = donor.value;
      donor.share -= 1 - receiver.share;
    }
    if (donor.share < 1) {
      underfull.push(donor);
    }
  }

  return (random) => {
    const slot = random.pick(slots);
    return random.chance(slot.share) ? slot.value : slot.alias;
  };
}

/** Weights are shares of 1. What the listed values leave over is drawn from `unlisted`. */
export function withTail<Value>(
  listed: readonly Weighted<Value>[],
  unlisted: Distribution<Value>,
): Distribution<Value> {
  const listedShare = totalWeight(listed);
  const drawListed = byWeight(listed);
  return (random) => (random.chance(listedShare) ? drawListed(random) : unlisted(random));
}
