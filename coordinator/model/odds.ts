/** A score that is log-odds is a whole number of these parts of a bit, so each weight is rounded once. */
export const UNITS_PER_BIT = 1_000_000;

/** In bits. */
export function logOdds(probability: number): number {
  return Math.log2(probability / (1 - probability));
}

export function probabilityAt(bits: number): number {
  return 1 / (1 + 2 ** -bits);
}
