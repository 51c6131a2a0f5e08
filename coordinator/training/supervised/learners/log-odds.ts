import { UNITS_PER_BIT } from '../../../model/odds.js';

/** Learners work in natural logarithms, or nats. */
export const UNITS_PER_NAT = UNITS_PER_BIT / Math.LN2;

/** Weights are kept as whole numbers of these parts of a nat. */
export const STEPS_PER_NAT = 1000;

export function sigmoid(nats: number): number {
  return 1 / (1 + Math.exp(-nats));
}

export function logit(probability: number): number {
  return Math.log(probability / (1 - probability));
}

/** The logarithm of one plus the exponential, without overflow. */
export function softplus(nats: number): number {
  return Math.max(0, nats) + Math.log1p(Math.exp(-Math.abs(nats)));
}

/** Never -0, which JSON would not keep. */
export function whole(value: number): number {
  return Math.round(value) + 0;
}
