import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { packNumbers, unpackNumbers } from '../../../core/protocol/number-set.js';
import { NumberSet } from '../../../proto/generated/matchtree/v1/agent.js';

const setOf = (parts) => ({ gaps: [], runs: [], bitmap: Buffer.alloc(0), base: 0, ...parts });
const onWire = (numbers: number[]) => NumberSet.encode(packNumbers(numbers)).finish();
const series = (length: number, first: number, step: number) =>
  Array.from({ length }, (_, index) => first + index * step);

const THREE_FOUR_NINE = [
  ['gaps', { gaps: [3, 0, 4] }],
  ['runs', { runs: [3, 2, 4, 1] }],
  ['a bitmap', { bitmap: Buffer.from([0b00011000, 0b00000010]) }],
] as const;

describe('a set of numbers', () => {
  it.each(THREE_FOUR_NINE)("is read from %s as in the protocol's example", (_, form) => {
    expect(unpackNumbers(setOf(form), 10)).toEqual([3, 4, 9]);
    expect(unpackNumbers(setOf({ ...form, base: 100 }), 110)).toEqual([103, 104, 109]);
  });

  it.each(THREE_FOUR_NINE)('gives only its lowest members from %s when asked for few', (_, form) => {
    expect(unpackNumbers(setOf(form), 10, 1)).toEqual([3]);
  });

  it.each(THREE_FOUR_NINE)('is refused with a number out of range, as %s', (_, form) => {
    expect(() => unpackNumbers(setOf(form), 9)).toThrow('holds the number 9, but there are only 9');
  });

  it('survives the wire in each of its forms', () => {
    const forms = new Set();
    const steps = fc
      .constantFrom([1], [1, 2, 3], [1, 1, 1, 1, 1, 1, 1, 500], [40, 70_000])
      .chain((choices) => fc.array(fc.constantFrom(...choices), { maxLength: 200, size: 'max' }));

    const property = fc.property(fc.oneof(fc.nat(30), fc.nat(2 ** 31)), steps, (first, strides) => {
      let next = first - 1;
      const numbers = strides.map((stride) => (next += stride));
      const received = NumberSet.decode(onWire(numbers));
      forms.add(['gaps', 'runs', 'bitmap'].filter((form) => received[form].length > 0).join());

      expect(unpackNumbers(received, next + 1)).toEqual(numbers);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });

    expect(forms).toEqual(new Set(['', 'gaps', 'runs', 'bitmap']));
  });

  it('takes no bytes when empty, a few for a run, and a bit a number when dense', () => {
    expect(onWire([])).toHaveLength(0);
    expect(onWire(series(10_000, 5000, 1)).length).toBeLessThanOrEqual(6);
    expect(onWire(series(400, 1_000_000, 2)).length).toBeLessThanOrEqual(100 + 6);
    expect(onWire(series(10, 0, 10_000)).length).toBeLessThanOrEqual(2 * 10 + 2);
  });

  it.each([
    [{ gaps: [1], runs: [1, 1] }, 'more than one form'],
    [{ gaps: [1], bitmap: Buffer.from([1]) }, 'more than one form'],
    [{ runs: [1, 1, 1] }, 'half a run'],
    [{ runs: [0, 2 ** 32 - 1] }, 'there are only 10'],
  ])('is refused when it is %j', (form, problem) => {
    expect(() => unpackNumbers(setOf(form), 10)).toThrow(problem);
  });
});
