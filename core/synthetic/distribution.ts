import { at } from '../collections/at.js';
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

  // Flat lists, because a draw from a long list is mostly spent waiting for memory.
  const shares = Float32Array.from(slots.map((slot) => slot.share));
  const values = slots.map((slot) => slot.value);
  const aliases = slots.map((slot) => slot.alias);
  return (random) => {
    const point = random.fraction() * shares.length;
    const slot = Math.floor(point);
    return at(point - slot < at(shares, slot) ? values : aliases, slot);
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
