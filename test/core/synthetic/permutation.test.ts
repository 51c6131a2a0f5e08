import { expect, it } from 'vitest';

import { Permutation } from '../../../core/synthetic/permutation.js';
import { Random } from '../../../core/synthetic/random.js';
import { listOf } from './measures.js';

it.each([1, 2, 3, 16, 17, 1000, 4097])('yields each number below %i once', (size) => {
  const permutation = new Permutation(size, new Random(1));
  const shuffled = listOf(size, (index) => permutation.apply(index));
  expect(shuffled.sort((first, second) => first - second)).toEqual(listOf(size, (index) => index));
});
