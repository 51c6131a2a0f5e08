import { at } from '../../../core/collections/at.js';
import { plural } from '../../../core/format/numbers.js';
import type { WrittenRecord } from '../../link/file-records.js';
import { describeBlocker } from '../../model/blocking/describe-blocker.js';
import { type Accuracy as CountedAccuracy, accuracyOf } from '../../link/evaluation/accuracy.js';
import { attributesRead } from '../../model/attributes-read.js';
import type { Side } from '../../model/column-source.js';
import type { Thresholds } from '../../model/common-definition.js';
import type { LearnedDefinition, LearnedMatcher } from '../../model/learned/definition.js';
import type { Assessment, Reason } from '../../model/matcher.js';
import { modelOf } from '../../model/model.js';
import type { LabelledPair } from '../supervised/examples.js';
import { scoreLearned } from '../scoring/score-learned.js';
import type { Accuracy, Trained, Trial } from '../supervised/train-options.js';
import type { HeldLabels } from './hold-labelled.js';
import type { MadeExamples, Sampling } from './make-examples.js';

/** A pair that the model gets wrong. */
export interface Mistake extends Readonly<Record<Side, WrittenRecord>> {
  /** Of its label. Null for a pair that was sampled or made by noise. */
  readonly line: number | null;
  /** From a model that had not seen the pair. */
  readonly probability: number;
  /** From the final model. */
  readonly reasons: readonly Reason[];
}

export interface LabelCounts {
  readonly matches: number;
  readonly nonMatches: number;
}

/** What `--report` writes. */
export interface TrainReport {
  readonly matcher: LearnedMatcher;
  /** What the model was fitted on, with validation and sampled pairs. */
  readonly labels: LabelCounts;
  readonly sampling: Sampling | null;
  readonly sample: NonNullable<HeldLabels['sample']> | null;
  readonly trials: readonly Trial[];
  readonly crossValidation: Accuracy;
  readonly holdout: (CountedAccuracy & LabelCounts) | null;
  readonly blocker: (NonNullable<Trained['blocking']> & { readonly description: string }) | null;
  readonly thresholds: Thresholds;
  readonly features: Trained['features'] & { readonly used: number };
  /** The attributes that a site must let the model read, and not only compare. */
  readonly reads: readonly string[];
  readonly rank: boolean;
  /** Whether it has features that look across enquiries, which a single enquiry lacks. */
  readonly batchRank: boolean;
  /** The worst first, from the holdout if there is one. */
  readonly errors: { readonly falseMatches: readonly Mistake[]; readonly missed: readonly Mistake[] };
}

export function reportOn(
  trained: Trained,
  made: MadeExamples,
  labels: HeldLabels,
  errors: number,
): TrainReport {
  const { definition, blocking } = trained;
  const { examples, holdout } = made;
  const tested = holdout.length === 0 ? undefined : scoreLearned(definition, examples, holdout);
  const judged =
    tested === undefined
      ? trained.heldOut.map((pair) => ({
          ...pair,
          isCalled: pair.probability >= definition.thresholds.match,
        }))
      : holdout.map((pair, index) => {
          const { probability, decision } = at(tested, index);
          return { ...pair, probability, isCalled: decision === 'match', assessment: at(tested, index) };
        });
  const called = judged.filter(({ isCalled }) => isCalled);
  const correct = called.filter(({ isMatch }) => isMatch).length;
  const counts = countsOf(judged);

  const falseMatches = called.filter(({ isMatch }) => !isMatch).sort((a, b) => b.probability - a.probability);
  const missed = judged
    .filter((pair) => pair.isMatch && !pair.isCalled)
    .sort((a, b) => a.probability - b.probability);
  const worst = explained(
    [...falseMatches.slice(0, errors), ...missed.slice(0, errors)],
    definition,
    made,
    labels,
  );
  const shownFalse = Math.min(errors, falseMatches.length);

  return {
    matcher: definition.matcher,
    labels: countsOf([...examples.pairs, ...examples.validation]),
    sampling: made.sampling ?? null,
    sample: labels.sample ?? null,
    trials: trained.trials,
    crossValidation: trained.accuracy,
    holdout:
      tested === undefined ? null : { ...accuracyOf(correct, called.length, counts.matches), ...counts },
    blocker:
      definition.blocker === undefined || blocking === undefined
        ? null
        : { description: describeBlocker(definition.blocker), ...blocking },
    thresholds: definition.thresholds,
    features: { ...trained.features, used: definition.features.length },
    reads: attributesRead(modelOf(definition)),
    rank: definition.rank !== undefined,
    batchRank: definition.rank?.batch !== undefined,
    errors: { falseMatches: worst.slice(0, shownFalse), missed: worst.slice(shownFalse) },
  };
}

function countsOf(pairs: readonly LabelledPair[]): LabelCounts {
  const matches = pairs.filter(({ isMatch }) => isMatch).length;
  return { matches, nonMatches: pairs.length - matches };
}

function explained(
  pairs: readonly (LabelledPair & { readonly probability: number; readonly assessment?: Assessment })[],
  definition: LearnedDefinition,
  { examples }: MadeExamples,
  labels: HeldLabels,
): Mistake[] {
  // The rank stage would score every enquiry's candidates again, for the sake of a few pairs.
  const firstStage = pairs.some(({ assessment }) => assessment === undefined)
    ? scoreLearned({ ...definition, rank: undefined }, examples, pairs)
    : [];
  const listed = [...labels.pairs, ...labels.validation];
  return pairs.map(({ left, right, probability, assessment }, index) => {
    const label = listed.find((pair) => pair.left === left && pair.right === right);
    const [ours, theirs] = [at(labels.held.left.written, left), at(labels.held.right.written, right)];
    return {
      left: { ...ours, id: label?.leftId ?? ours.id },
      right: { ...theirs, id: label?.rightId ?? theirs.id },
      line: label?.line ?? null,
      probability,
      reasons: (assessment ?? at(firstStage, index)).reasons,
    };
  });
}

/** For the top of the model's file. */
export function describeTraining({ labels, sampling, crossValidation }: TrainReport): string {
  const kind = sampling === null ? '' : 'sampled ';
  return (
    `Trained on ${plural(labels.matches, 'match', 'matches')} and ` +
    `${plural(labels.nonMatches, `${kind}non-match`, `${kind}non-matches`)}; F1 ${crossValidation.f1.toFixed(4)} in cross-validation.`
  );
}
