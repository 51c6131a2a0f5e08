// Fits Fellegi-Sunter against a live site, from its counts and yes/no answers alone.
import { at } from '../../../core/collections/at.js';
import { describeComparator, isOnMenu } from '../../../core/comparators/comparator.js';
import type { Predicate } from '../../../core/comparators/predicate.js';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import { Access, type Dataset } from '../../../proto/generated/matchtree/v1/agent.js';
import { DESCRIPTION_AGE_MS } from '../../federation/federation.js';
import type { Site } from '../../federation/site.js';
import { comparesIn } from '../../model/comparison.js';
import type { FellegiSunterDefinition, Unknowns } from '../../model/fellegi-sunter/definition.js';
import { comparedAttributes, unblockedModelOf } from '../../model/model.js';
import { chooseDataset } from '../../federation/client/choose-dataset.js';
import { askOf, type Question } from '../../tree/question.js';
import { type Learned, learnModel, type LearnSettings, learnUnknowns } from '../unsupervised/learn.js';
import type { Observations } from '../unsupervised/observations.js';
import { drawRows, type Records, unpack } from '../unsupervised/pair-sample.js';
import { type ProbeOptions, probeSite } from './probe-site.js';
import type { Probe } from './probe.js';
import { observationsOf, uncountedLevels } from './site-observations.js';
import { planSpending, type SpendingPlan } from './spending-plan.js';

/** Each enquiry shows the site a record of ours. This many settle the common levels to a fraction of a bit. */
export const USUAL_SAMPLE = 1000;

export interface AcrossOptions extends LearnSettings, ProbeOptions {
  /** The most records to ask about. */
  readonly sample: number;
  /** Learn only the numbers that this leaves open. Its entity type is the one given. */
  readonly draft?: { readonly definition: FellegiSunterDefinition; readonly unknowns: Unknowns } | undefined;
  /** Told before anything is asked. */
  readonly onPlanned?: (plan: SpendingPlan) => void;
}

export interface TrainedAcross extends Learned {
  /** The rows that the site made candidates of. */
  readonly candidates: number;
  /** The model's levels that the site gave no count for, so that their u rests on a sample. */
  readonly uncounted: readonly { readonly comparison: string; readonly level: string }[];
}

/**
 * `records` have a cell for each attribute of `entity`. Without a draft, the model compares those that the site
 * lets us compare and the records have. If any answer is missing, it fails as `incomplete`.
 */
export async function trainAcross(
  site: Site,
  entity: EntityType,
  records: Records,
  options: AcrossOptions,
): Promise<TrainedAcross> {
  const { draft, seed, isOneToOne } = options;
  const { dataset, budgets } = await atSite(site, async () => {
    const description = await site.describe(Date.now() + options.timeoutMs, options.cost, DESCRIPTION_AGE_MS);
    return { dataset: chooseDataset(description, options.dataset, entity), budgets: description.budgets };
  });
  const comparable = comparableIn(dataset);
  const drawn = (await drawRows(records, options.sample, seed)).map((row) => ({
    seed: row.hash,
    record: new Map(
      unpack(row).flatMap((values, index) =>
        values.length > 0 ? [[at(entity.attributes, index).name, values] as const] : [],
      ),
    ),
  }));
  const isUsed = entity.attributes.map(
    ({ name }) => comparable.has(name) && drawn.some(({ record }) => record.has(name)),
  );
  const attributes = entity.attributes.filter((_, index) => isUsed[index]);
  if (attributes.length === 0) {
    throw badInput(
      `No record has a value that ${site.name} lets us compare (${[...comparable].join(', ')}), so there is nothing to learn from.`,
    );
  }

  let candidates = 0;
  const uncounted = new Map<string, readonly string[]>();
  const observe = async (definition: FellegiSunterDefinition): Promise<Observations> => {
    const model = unblockedModelOf(definition);
    const { comparisons } = definition;
    const asked = drawn
      .map((own) => ({ seed: own.seed, question: askOf(model, own.record, comparable) }))
      .filter(({ question }) => question.predicates.length > 0);
    if (asked.length === 0) {
      throw badInput('No record has a value that the model compares, so there is nothing to learn from.');
    }
    const { probes, plan } = planSpending(withBorrowed(asked), budgets);
    options.onPlanned?.(plan);
    // The last probe would borrow from a record that is not itself asked about, and so give away one more.
    const last = at(probes, probes.length - 1);
    const planned = { plan, probes: probes.with(-1, { ...last, borrowed: [] }) };
    const answers = await atSite(site, () => probeSite(site, definition, planned, options));
    candidates = answers.reduce((sum, { selected }) => sum + selected, 0);
    if (answers.every((answer) => answer.candidates.length === 0)) {
      throw badInput(
        `No row of ${site.name} has anything rare in common with a sampled record, so there is no match to learn from. ` +
          'Check that the columns hold what their attributes say.',
      );
    }
    uncountedLevels(answers, comparisons).forEach((own, index) =>
      uncounted.set(at(comparisons, index).name, own),
    );
    return observationsOf(answers, comparisons);
  };

  const left: Records = async function* () {
    for await (const chunk of records()) {
      yield chunk.map((cells) => cells.filter((_, index) => isUsed[index]));
    }
  };
  const learning = { seed, isOneToOne, mostIterations: options.mostIterations, left, observe };
  if (draft !== undefined) {
    checkAskable(draft.definition, comparable, site.name);
  }
  const learned = await (draft === undefined
    ? learnModel({ entity: { ...entity, attributes }, columns: {} }, learning)
    : learnUnknowns(draft.definition, draft.unknowns, learning));
  return {
    ...learned,
    definition: { ...learned.definition, entity },
    candidates,
    uncounted: learned.definition.comparisons.flatMap(({ name, labels }) =>
      labels
        .filter((level) => uncounted.get(name)?.includes(level))
        .map((level) => ({ comparison: name, level })),
    ),
  };
}

export function comparableIn({ attributes }: Dataset): Set<string> {
  return new Set(
    attributes
      .filter(({ access }) => access === Access.ACCESS_COMPARE || access === Access.ACCESS_READ)
      .map(({ name }) => name),
  );
}

/** Half a sample is not a smaller one: what is missing may be just the enquiries that had the most to tell. */
export async function atSite<Result>(site: Site, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof MatchtreeError) || error.code === 'bad-input') {
      throw error;
    }
    const message = `The answers of ${site.name} are incomplete, so nothing was learned. ${error.message}`;
    throw new MatchtreeError('incomplete', message, { cause: error });
  }
}

/** Each borrows the exact values of the next, less any that it has itself. */
function withBorrowed(asked: readonly Omit<Probe, 'borrowed'>[]): Probe[] {
  const keyOf = (predicate: Predicate): string =>
    predicate.kind === 'agrees' && predicate.comparator.kind === 'exact'
      ? `${predicate.attribute}\n${predicate.value}`
      : '';
  return asked.map((own, index) => {
    const lender: Question | undefined = asked[index + 1]?.question;
    const barred = new Set(['', ...own.question.predicates.map(keyOf)]);
    return {
      ...own,
      borrowed: lender?.predicates.filter((predicate) => !barred.has(keyOf(predicate))) ?? [],
    };
  });
}

function checkAskable(
  definition: FellegiSunterDefinition,
  comparable: ReadonlySet<string>,
  site: string,
): void {
  const denied = comparedAttributes(definition).find((name) => !comparable.has(name));
  if (denied !== undefined) {
    throw badInput(
      `The model compares "${denied}", which ${site} does not let us compare. Take it out of the model.`,
    );
  }
  const unaskable = comparesIn(definition.comparisons).find(({ comparator }) => !isOnMenu(comparator));
  if (unaskable !== undefined) {
    throw badInput(
      `The model compares "${unaskable.against}" by ${describeComparator(unaskable.comparator)}, which needs the ` +
        "site's values, and training reads none. Take that level out of the model.",
    );
  }
}
