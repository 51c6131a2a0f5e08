import type { Additive, RawEvaluator } from './classifier.js';

/** The room that each feature has in a flat list of weights. */
export const LEVEL_SLOTS = 32;

export function additiveEvaluator({ weights }: Additive): RawEvaluator {
  const flat = flatWeights(weights);
  const negated = flat.map((weight) => -weight);
  const features = weights.length;
  const greatestSum = (own: Float64Array, possible: readonly number[]): number => {
    let sum = 0;
    for (let feature = 0; feature < features; feature++) {
      sum += greatestWeight(own, feature, possible[feature] ?? 0);
    }
    return sum;
  };
  return {
    value(levels) {
      let sum = 0;
      for (let feature = 0; feature < features; feature++) {
        sum += flat[feature * LEVEL_SLOTS + (levels[feature] ?? 0)] ?? 0;
      }
      return sum;
    },
    most: (possible) => greatestSum(flat, possible),
    least: (possible) => -greatestSum(negated, possible),
    parts: (levels) => weights.map((own, feature) => own[levels[feature] ?? 0] ?? 0),
  };
}

export function flatWeights(lists: readonly (readonly number[])[]): Float64Array {
  const flat = new Float64Array(lists.length * LEVEL_SLOTS);
  lists.forEach((list, index) => flat.set(list, index * LEVEL_SLOTS));
  return flat;
}

/** Of one list's weights at the levels whose bits are set. */
export function greatestWeight(flat: Float64Array, list: number, levels: number): number {
  const last = list * LEVEL_SLOTS + 31;
  let greatest = -Infinity;
  for (let rest = levels; rest !== 0; rest &= rest - 1) {
    const weight = flat[last - Math.clz32(rest & -rest)] ?? 0;
    if (weight > greatest) {
      greatest = weight;
    }
  }
  return greatest;
}
