import { expect, it } from 'vitest';

import { byWeight, withTail } from '../../../core/synthetic/distribution.js';
import { Random } from '../../../core/synthetic/random.js';
import { expectAbout, listOf, shareOf } from './measures.js';

const sample = (distribution) => listOf(50_000, (index) => distribution(new Random(1, 0, index)));

it('draws each value in proportion to its weight, and never one that weighs nothing', () => {
  const percentages = [5, 40, 30, 20, 5, 0];
  const draws = sample(byWeight(percentages.map((weight, value) => ({ value, weight }))));

  for (const value of [0, 1, 2, 3, 4]) {
    expectAbout(100 * shareOf(draws, (draw) => draw === value), percentages[value], 0.06);
  }
  expect(draws).not.toContain(5);
});

it('fills the share that a list leaves over from the tail', () => {
  const draws = sample(withTail([{ value: 'listed', weight: 0.9 }], () => 'unlisted'));
  expectAbout(
    shareOf(draws, (draw) => draw === 'unlisted'),
    0.1,
    0.05,
  );
});
