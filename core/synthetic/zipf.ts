import type { Distribution, Weighted } from './distribution.js';
import { Random } from './random.js';

/** The Zipf-Mandelbrot law: weight falls as (rank + offset) to the power of minus `exponent`. */
export interface ZipfCurve {
  readonly length: number;
  readonly topWeight: number;
  readonly exponent: number;
  /** Flattens the head: the second name is nearly as common as the first, not half as common. */
  readonly offset: number;
}

/** Distinct names down the curve: the common ones first, then made-up ones, the same on every call. */
export function zipfNames(
  curve: ZipfCurve,
  common: readonly string[],
  madeUp: Distribution<string>,
): Weighted<string>[] {
  const random = new Random(curve.length);
  const names = new Set(common);
  while (names.size < curve.length) {
    names.add(madeUp(random));
  }

  return [...names].map((value, index) => {
    const decline = (1 + index / (1 + curve.offset)) ** curve.exponent;
    return { value, weight: curve.topWeight / decline };
  });
}
