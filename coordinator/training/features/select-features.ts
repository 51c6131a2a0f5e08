import { at } from '../../../core/collections/at.js';
import { leastBy } from '../../../core/collections/least-by.js';
import { probabilityOf } from '../../model/learned/judge.js';
import { type Binned, tableOf } from './binning.js';
import { scorerOf } from '../supervised/cross-validate.js';
import type { Folds } from '../supervised/folds.js';
import { fit } from '../supervised/learners/learners.js';
import { logLossOf } from '../supervised/thresholds.js';

/** A feature has to lower the loss by this many bits a pair to be worth its bytes and its time. */
const LEAST_GAIN = 0.002;

/** Selection fits hundreds of models, so it takes the quickest good learner, and no more pairs than this. */
const MOST_FITTED = 3000;

/** Each set of features is judged by the log loss, on one fold, of a logistic regression fitted on the others. */
export function selectFeatures(
  direction: 'forward' | 'backward',
  offered: readonly Binned[],
  labels: Uint8Array,
  folds: Folds,
): Binned[] {
  const { held, rest } = at(folds.parts, 0);
  const stride = Math.ceil(rest.length / MOST_FITTED);
  const fitted = rest.filter((_, index) => index % stride === 0);
  const heldLabels = Uint8Array.from(held, (row) => labels[row] ?? 0);
  const lossOf = (features: readonly Binned[]): number => {
    const table = tableOf(features, labels);
    const score = scorerOf(fit('logistic-regression', table, fitted, 0), table.columns);
    return logLossOf({
      probabilities: Array.from(held, (row) => probabilityOf(score(row))),
      labels: heldLabels,
    });
  };
  const chosen = direction === 'forward' ? addBest(offered, lossOf) : dropWorst(offered, lossOf);
  return offered.filter((feature) => chosen.includes(feature));
}

type Loss = (features: readonly Binned[]) => number;

function addBest(offered: readonly Binned[], lossOf: Loss): Binned[] {
  let current = { features: new Array<Binned>(), loss: Infinity };
  for (;;) {
    const { features } = current;
    const larger = offered.filter((one) => !features.includes(one)).map((one) => [...features, one]);
    const best = leastBy(
      larger.map((own) => ({ features: own, loss: lossOf(own) })),
      ({ loss }) => loss,
    );
    if (best === undefined || best.loss > current.loss - LEAST_GAIN) {
      return features;
    }
    current = best;
  }
}

/** Each feature is tried once, from the one that is missed least. */
function dropWorst(offered: readonly Binned[], lossOf: Loss): readonly Binned[] {
  const without = (features: readonly Binned[], one: Binned): Binned[] =>
    features.filter((other) => other !== one);
  if (offered.length === 1) {
    return offered;
  }
  const order = offered
    .map((one) => ({ one, loss: lossOf(without(offered, one)) }))
    .sort((left, right) => left.loss - right.loss);
  let [features, least] = [offered, lossOf(offered)];
  for (const { one } of order) {
    const loss = features.length > 1 ? lossOf(without(features, one)) : Infinity;
    if (loss <= least + LEAST_GAIN) {
      [features, least] = [without(features, one), Math.min(least, loss)];
    }
  }
  return features;
}
