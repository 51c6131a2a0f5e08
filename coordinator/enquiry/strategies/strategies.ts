import type { Strategy } from '../findings.js';
import { attributes } from './attributes.js';
import { auto } from './auto.js';
import { concurrent } from './concurrent.js';
import { full } from './full.js';
import { identifiers } from './identifiers.js';

export const STRATEGY_NAMES = ['full', 'attributes', 'identifiers', 'concurrent', 'auto'] as const;
export type StrategyName = (typeof STRATEGY_NAMES)[number];

export const STRATEGIES: Readonly<Record<StrategyName, Strategy>> = {
  full,
  attributes,
  identifiers,
  concurrent,
  auto,
};
