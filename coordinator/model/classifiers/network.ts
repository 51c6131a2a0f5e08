import { at } from '../../../core/collections/at.js';
import type { Possibilities } from '../matcher.js';
import { flatWeights, greatestWeight, LEVEL_SLOTS } from './additive.js';
import type { Network, RawEvaluator } from './classifier.js';

/**
 * The value and both bounds take the same steps in the same order. Each step keeps order even when it
 * rounds, so the bounds hold for numbers of any size.
 */
export function networkEvaluator(network: Network): RawEvaluator {
  const { attributeUnits, recordUnits } = network;
  const inputs = attributeUnits.flatMap((own, unit) => own.inputs.map((input) => ({ ...input, unit })));
  const features = Int32Array.from(inputs, ({ feature }) => feature);
  const units = Int32Array.from(inputs, ({ unit }) => unit);
  const flat = flatWeights(inputs.map(({ weights }) => weights));
  const negated = flat.map((weight) => -weight);
  const biases = Float64Array.from(attributeUnits, ({ bias }) => bias);
  const recordWeights = Float64Array.from(recordUnits.flatMap(({ weights }) => weights));
  const highs = biases.slice();
  const lows = biases.slice();

  const sumsAt = (levels: ArrayLike<number>): Float64Array => {
    highs.set(biases);
    for (let input = 0; input < features.length; input++) {
      const unit = units[input] ?? 0;
      const level = levels[features[input] ?? 0] ?? 0;
      highs[unit] = (highs[unit] ?? 0) + (flat[input * LEVEL_SLOTS + level] ?? 0);
    }
    return highs;
  };

  const findRanges = (possible: Possibilities): void => {
    highs.set(biases);
    lows.set(biases);
    for (let input = 0; input < features.length; input++) {
      const unit = units[input] ?? 0;
      const levels = possible[features[input] ?? 0] ?? 0;
      highs[unit] = (highs[unit] ?? 0) + greatestWeight(flat, input, levels);
      lows[unit] = (lows[unit] ?? 0) - greatestWeight(negated, input, levels);
    }
  };

  /** An attribute unit's sum is taken from `raising` on a path that raises the value, and else from `lowering`. */
  const outputFor = (raising: Float64Array, lowering: Float64Array): number => {
    let total = 0;
    let position = 0;
    for (const { bias, output } of recordUnits) {
      let sum = bias;
      for (let unit = 0; unit < biases.length; unit++) {
        const weight = recordWeights[position++] ?? 0;
        const input = (weight * output > 0 ? raising[unit] : lowering[unit]) ?? 0;
        sum += input > 0 ? weight * input : 0;
      }
      total += sum > 0 ? output * sum : 0;
    }
    return total;
  };

  return {
    value(levels) {
      const sums = sumsAt(levels);
      return outputFor(sums, sums);
    },
    most(possible) {
      findRanges(possible);
      return outputFor(highs, lows);
    },
    least(possible) {
      findRanges(possible);
      return outputFor(lows, highs);
    },
    parts(levels) {
      const gains = gainsOf(network, sumsAt(levels));
      const parts = Array.from(levels, () => 0);
      for (const { feature, weights, unit } of inputs) {
        parts[feature] = at(parts, feature) + at(gains, unit) * at(weights, at(levels, feature));
      }
      return parts;
    },
  };
}

/**
 * What each attribute unit's sum is worth in the value, on the way from the neutral pair, whose sums are
 * the biases, to this one. Each rectifier is replaced by the straight line between those two points.
 */
function gainsOf({ attributeUnits, recordUnits }: Network, sums: Float64Array): number[] {
  const neutral = Float64Array.from(attributeUnits, ({ bias }) => bias);
  const recordGains = recordUnits.map(({ bias, weights, output }) => {
    const sumFor = (own: Float64Array): number =>
      weights.reduce((sum, weight, unit) => sum + weight * Math.max(0, own[unit] ?? 0), bias);
    return output * chord(sumFor(neutral), sumFor(sums));
  });
  return attributeUnits.map(
    ({ bias }, unit) =>
      chord(bias, at(sums, unit)) *
      recordUnits.reduce((sum, { weights }, index) => sum + at(weights, unit) * at(recordGains, index), 0),
  );
}

function chord(from: number, to: number): number {
  return from === to ? Number(to > 0) : (Math.max(0, to) - Math.max(0, from)) / (to - from);
}
