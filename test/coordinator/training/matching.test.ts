import { describe, expect, it } from 'vitest';
import { weighCandidates } from '../../../coordinator/training/unsupervised/matching.js';

const factorial = (n: number) => (n <= 1 ? 1 : n * factorial(n - 1));

/** Sums over every set of candidates: 1 + Poisson(further) matches, placed among the rows at random. */
function byEnumeration(bits: number[], rows: number, { any, further }) {
  const sets = Array.from({ length: 2 ** bits.length }, (_, set) =>
    bits.flatMap((_, index) => (set & (1 << index) ? index : [])),
  );
  const chanceOf = (set: number[]) => {
    const k = set.length;
    const ofCount = k === 0 ? 1 - any : (any * Math.exp(-further) * further ** (k - 1)) / factorial(k - 1);
    return ((ofCount * factorial(k)) / rows ** k) * 2 ** set.reduce((sum, index) => sum + bits[index], 0);
  };
  const sum = (some: number[][]) => some.reduce((total, set) => total + chanceOf(set), 0);
  return bits.map((_, index) => sum(sets.filter((set) => set.includes(index))) / sum(sets));
}

function posteriorsOf(bits: number[], rows: number, matching) {
  const observations = { rows, enquiries: [{ firstPair: 0, candidates: bits.length }] };
  return [...weighCandidates(observations, Float64Array.from(bits), matching).posteriors];
}

describe('candidates that compete', () => {
  it.each([
    { bits: [12, 9, -3, 10.5], matching: { any: 0.7, further: 0.05 } },
    { bits: [30, 28, 25], matching: { any: 0.2, further: 4 } },
    { bits: [2], matching: { any: 0.5, further: 0.001 } },
  ])('have the chances that listing every set of them gives: $bits', ({ bits, matching }) => {
    const expected = byEnumeration(bits, 1000, matching).map((chance) => expect.closeTo(chance, 9));

    expect(posteriorsOf(bits, 1000, matching)).toEqual(expected);
  });

  it('leave a strong runner-up no chance when further matches are ruled out', () => {
    expect(posteriorsOf([60, 30], 1000, { any: 0.5, further: 1e-30 })).toEqual([
      expect.closeTo(1, 6),
      expect.closeTo(0, 6),
    ]);
  });
});
