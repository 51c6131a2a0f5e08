import { at } from '../../../core/collections/at.js';
import { defaultComparisons } from '../../model/fellegi-sunter/default-model.js';
import type {
  FellegiSunterDefinition,
  Unknowns,
  WeighedComparison,
} from '../../model/fellegi-sunter/definition.js';
import { unblockedModelOf } from '../../model/model.js';
import { priorAt, scaledBy } from '../../model/fellegi-sunter/site-chances.js';
import { type Fit, fit } from './em.js';
import type { ChanceName, Constraints } from './estimate.js';
import { defaultConstraints, explore } from './explore.js';
import { withTermFrequencies } from './level-choice.js';
import { type Observations, observe } from './observations.js';
import { type Records, samplePairs } from './pair-sample.js';
import { withChancesWithinFiles } from './within-files.js';

/** A link that has won a one-to-one assignment is surer than its own probability says, so it needs less. */
function learnedThresholds(isOneToOne: boolean): FellegiSunterDefinition['thresholds'] {
  return { match: isOneToOne ? 0.5 : 0.7, possible: 0.2 };
}

export const USUAL_ITERATIONS = 200;

const DIGITS = 3;

export interface LearnSettings {
  readonly seed: number;
  readonly mostIterations: number;
  /** An enquiry is known to have one match at most. */
  readonly isOneToOne: boolean;
}

export interface LearnOptions extends LearnSettings {
  readonly left: Records;
  readonly right: Records;
}

/** Where the pairs come from, if not from two files. */
export interface ObservingOptions extends LearnSettings {
  readonly left: Records;
  readonly observe: (definition: FellegiSunterDefinition) => Promise<Observations>;
}

export interface Learned {
  readonly definition: FellegiSunterDefinition;
  readonly converged: boolean;
  readonly iterations: number;
  /** How many enquiries it learned from, and how many matches it believes them to have. */
  readonly enquiries: number;
  readonly matches: number;
}

/** Learns a whole model for these attributes: its levels, what travels together, and every number. */
export async function learnModel(
  { entity, columns }: Pick<FellegiSunterDefinition, 'entity' | 'columns'>,
  options: LearnOptions | ObservingOptions,
): Promise<Learned> {
  const { attributes } = entity;
  const thresholds = learnedThresholds(options.isOneToOne);
  const start = { entity, columns, prior: 'site', scalesToSite: false, thresholds } as const;
  const offered = { ...start, comparisons: defaultComparisons(attributes, true) };
  const observations = await observeSample(offered, options);
  const assumed = offered.comparisons.map((comparison, index) => expectedIn(observations, index, comparison));
  if (attributes.length > 1) {
    return learnedFrom(start, observations, explore(observations, attributes, assumed, options));
  }

  const measured = await withChancesWithinFiles(
    unblockedModelOf(offered),
    assumed,
    'right' in options ? [options.left, options.right] : [options.left],
    options.seed,
  );
  const constraints: Constraints = {
    ...defaultConstraints(attributes),
    isPinned: (chance) => chance !== 'm',
  };
  const expected = withTermFrequencies(measured, measured, observations.rows);
  return learnedFrom(start, observations, fit(observations, expected, { ...options, constraints }));
}

/** Learns the numbers that a model file leaves open, and keeps all the rest as it is written. */
export async function learnUnknowns(
  start: FellegiSunterDefinition,
  unknowns: Unknowns,
  options: LearnOptions | ObservingOptions,
): Promise<Learned> {
  const observations = await observeSample(start, options);
  const isPinned: Constraints['isPinned'] = (chance, comparison, level) =>
    !((chance === 'm' || chance === 'u') && unknowns.levels[comparison]?.[level]?.[chance] === true);
  const pinnedPrior = unknowns.prior ? undefined : priorAt(start, observations);
  const fitted = fit(observations, start.comparisons, {
    ...options,
    constraints: { isPinned, mostDiffering: () => 1, isFirstHeaviest: false },
    pinnedPrior,
  });
  return learnedFrom(start, observations, fitted, isPinned, unknowns.prior);
}

async function observeSample(
  definition: FellegiSunterDefinition,
  options: LearnOptions | ObservingOptions,
): Promise<Observations> {
  if ('observe' in options) {
    return options.observe(definition);
  }
  const sample = await samplePairs(definition.entity.attributes, options, options.seed);
  return observe(unblockedModelOf(definition), sample);
}

/** Near values are expected to be as much commoner than usual as equal ones are seen to be. */
function expectedIn(
  observations: Observations,
  index: number,
  comparison: WeighedComparison,
): WeighedComparison {
  const { frequencyLevel, chances } = comparison;
  const { meanShare } = at(observations.comparisons, index);
  return frequencyLevel === undefined || meanShare === 0
    ? comparison
    : { ...comparison, chances: scaledBy(comparison, meanShare / at(chances, frequencyLevel).u) };
}

/** Learned numbers are rounded, so that the model which links is the very one that a file can hold. */
function learnedFrom(
  start: Omit<FellegiSunterDefinition, 'comparisons'>,
  { enquiries }: Observations,
  { comparisons, prior, posteriors, converged, iterations }: Fit,
  isPinned: Constraints['isPinned'] = () => false,
  isPriorLearned = true,
): Learned {
  const round = (chance: number): number => Math.min(1 - 10 ** -DIGITS, Number(chance.toPrecision(DIGITS)));
  const definition: FellegiSunterDefinition = {
    ...start,
    prior: isPriorLearned ? round(prior) : start.prior,
    comparisons: comparisons.map((comparison, index) => ({
      ...comparison,
      chances: comparison.chances.map(({ m, u, together }, level) => {
        const written = (name: ChanceName, chance: number): number =>
          isPinned(name, index, level) ? chance : round(chance);
        return {
          m: written('m', m),
          u: written('u', u),
          ...(together && {
            together: { m: written('together m', together.m), u: written('together u', together.u) },
          }),
        };
      }),
    })),
  };
  const matches = Math.round(posteriors.reduce((sum, posterior) => sum + posterior, 0));
  return { definition, converged, iterations, enquiries: enquiries.length, matches };
}
