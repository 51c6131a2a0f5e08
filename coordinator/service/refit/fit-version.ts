import { isAskable } from '../../../core/comparators/predicate.js';
import { badInput } from '../../../core/runtime/errors.js';
import { withoutFlags } from '../uploads/api-words.js';
import type { Blocker } from '../../model/blocking/blocker.js';
import { describeBlocker } from '../../model/blocking/describe-blocker.js';
import { type ModelDefinition, modelOf } from '../../model/model.js';
import { defaultDefinition } from '../../model/parse-model.js';
import { writeModel } from '../../model/write-model.js';
import { readNewModel } from '../registry/new-model.js';
import { readDefinition } from '../registry/stored-model.js';
import { storable } from '../../store/writes.js';
import { defaultFeatures } from '../../training/features/default-features.js';
import type { Examples, LabelledPair } from '../../training/supervised/examples.js';
import type { Trained, TrainOptions } from '../../training/supervised/train-options.js';
import { train } from '../../training/supervised/train.js';
import { askOf } from '../../tree/question.js';
import { compareOldAndNew } from './old-and-new.js';
import { prepareReviews } from './prepare-reviews.js';
import { prepareUploads } from './prepare-uploads.js';
import type { Fitted, Material, Start, TrainingPlan } from './trainer-messages.js';

/** Features an attribute, tried in turn until an enquiry has few enough predicates. */
const FEATURE_LIMITS = [Infinity, 3, 2, 1];

export async function fitVersion(
  { plan, author, old: oldFile }: Start,
  material: readonly Material[],
  onProgress: NonNullable<TrainOptions['onProgress']>,
): Promise<Fitted> {
  onProgress('Reading the labels', 0, 1);
  const old = oldFile === null ? defaultDefinition(plan.entity) : readDefinition(oldFile);
  const prepared =
    plan.labels.kind === 'reviews'
      ? prepareReviews(plan, old, material)
      : await prepareUploads(plan, material);
  const { examples, blocker, given } = prepared;
  const trained = trainWithinBudget(examples, blocker, plan, onProgress);
  const { definition, trials } = trained;

  onProgress('Comparing with the old model', 0, 1);
  const comparison = compareOldAndNew(prepared, trained, old);
  const note = `Trained on ${given.length} ${plan.labels.kind === 'reviews' ? 'reviewed' : 'uploaded'} pairs.`;
  const text = storable(writeModel(definition, [note]));
  const [own, all] = [countsOf(given), countsOf(trained.heldOut)];
  return {
    version: readNewModel({ name: plan.name, entity: plan.entity.name, text, note }, author),
    result: {
      matcher: definition.matcher,
      examples: {
        ...own,
        addedMatches: Math.max(0, all.matches - own.matches),
        addedNonMatches: all.nonMatches - own.nonMatches,
      },
      trials: [...trials],
      comparison: { ...comparison, oldModel: plan.oldModel },
      blocker: describeBlocker(blocker),
      predicates: predicatesOf(definition),
      warnings: [...prepared.warnings, ...trained.warnings].map(withoutFlags),
    },
  };
}

function trainWithinBudget(
  examples: Examples,
  blocker: Blocker,
  { matcher, goal, compareOnly, mostPredicates }: TrainingPlan,
  onProgress: TrainOptions['onProgress'],
): Trained {
  const offered = defaultFeatures(examples.entity.attributes, compareOnly);
  for (const limit of FEATURE_LIMITS) {
    const features = offered.filter(
      ({ attribute }, index) =>
        offered.slice(0, index).filter((one) => one.attribute === attribute).length < limit,
    );
    const trained = train(examples, { matcher, goal, compareOnly, blocker, features, onProgress });
    if (predicatesOf(trained.definition) <= mostPredicates) {
      return trained;
    }
  }
  throw badInput(
    `Even with one feature an attribute, an enquiry would need more than the ${mostPredicates} predicates that every ` +
      'site allows. Ask the sites for more, or give labels with fewer attributes.',
  );
}

/** For an enquiry that gives every attribute, and two values of a repeated one. */
function predicatesOf(definition: ModelDefinition): number {
  const { attributes } = definition.entity;
  const enquiry = new Map(
    attributes.map(({ name, repeated }) => [name, repeated === true ? [name, `${name} 2`] : [name]]),
  );
  return askOf(modelOf(definition), enquiry, new Set(enquiry.keys())).predicates.filter(isAskable).length;
}

function countsOf(pairs: readonly LabelledPair[]): { matches: number; nonMatches: number } {
  const matches = pairs.filter(({ isMatch }) => isMatch).length;
  return { matches, nonMatches: pairs.length - matches };
}
