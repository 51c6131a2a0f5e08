import { Random } from '../../../../core/synthetic/random.js';
import type { Classifier } from '../../../model/classifiers/classifier.js';
import { asLogOdds } from './calibrate.js';
import type { LevelTable } from './level-table.js';
import { sigmoid } from './log-odds.js';
import { NetworkLayers } from './network-layers.js';

const PAIRS_A_STEP = 128;
const PASSES = 40;
const LEAST_STEPS = 300;
const MOST_STEPS = 6000;
/** It falls in a straight line to 0. */
const FIRST_RATE = 0.04;
/** A pair whose probability was last wrong by less than this is often skipped, and counts for more if not. */
const SURE_ERROR = 0.05;
const LEAST_CHANCE = 0.1;

export function fitNetwork(table: LevelTable, seed: number): Classifier {
  const { labels } = table;
  const random = new Random(seed);
  const layers = new NetworkLayers(table, random);
  const pairs = Math.min(PAIRS_A_STEP, labels.length);
  const steps = Math.max(LEAST_STEPS, Math.min(MOST_STEPS, (PASSES * labels.length) / PAIRS_A_STEP));
  const chances = new Float64Array(labels.length).fill(1);

  for (let step = 0; step < steps; step++) {
    for (let count = 0; count < pairs; count++) {
      const row = random.below(labels.length);
      const chance = chances[row] ?? 1;
      if (random.chance(chance)) {
        const error = sigmoid(layers.forward(row)) - (labels[row] ?? 0);
        layers.backward(row, error / (chance * pairs));
        chances[row] = Math.min(1, Math.abs(error) / SURE_ERROR + LEAST_CHANCE);
      }
    }
    layers.step(FIRST_RATE * (1 - step / steps));
  }
  const { formula, bias, steps: stepsPerNat } = layers.finished();
  return asLogOdds(formula, table, bias, stepsPerNat);
}
