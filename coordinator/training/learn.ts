import { at } from '../../core/collections/at.js';
import { exactLevelOf } from '../model/comparison.js';
import { defaultComparisons } from '../model/default-model.js';
import type { ModelDefinition, Unknowns, WeighedComparison } from '../model/definition.js';
import { modelOf } from '../model/model.js';
import { priorAt, scaledBy } from '../model/site-chances.js';
import { withCompanions } from './companions.js';
import { hasDuplicates } from './duplicates.js';
import { type ChanceName, type Fit, fit, type FitOptions } from './em.js';
import { agreeingLevels, chooseLevels } from './level-choice.js';
import { type Observations, observe } from './observations.js';
import { type Records, samplePairs } from './pair-sample.js';
import { withChancesWithinFiles } from './within-files.js';

/** A learned probability is calibrated, so a pair is a match once that is the likelier answer. */
export const LEARNED_THRESHOLDS: ModelDefinition['thresholds'] = { match: 0.5, possible: 0.2 };

export const USUAL_ITERATIONS = 200;

/** Enough to know roughly which pairs match, which is all that choosing levels and companions needs. */
const ROUGH_ITERATIONS = 8;

/** A value's own count says something once other rows hold it too, this many on average. */
const ROWS_FOR_TERM_FREQUENCY = 0.5;

/** With fewer attributes, many mixtures of matches and other pairs explain the same agreements equally well. */
const FEWEST_TO_TELL_MATCHES = 3;

const DIGITS = 3;

export interface LearnOptions {
  readonly left: Records;
  readonly right: Records;
  readonly seed: number;
  readonly mostIterations: number;
  /** An enquiry is known to have one match at most. */
  readonly isOneToOne: boolean;
}

export interface Learned {
  readonly definition: ModelDefinition;
  readonly converged: boolean;
  readonly iterations: number;
  /** How many enquiries it learned from, and how many matches it believes them to have. */
  readonly enquiries: number;
  readonly matches: number;
}

/** Learns a whole model for these attributes: its levels, what travels together, and every number. */
export async function learnModel(
  start: Omit<ModelDefinition, 'comparisons'>,
  options: LearnOptions,
): Promise<Learned> {
  const { attributes } = start.entity;
  const usual = defaultComparisons(attributes);
  const offered = defaultComparisons(attributes, true);
  const all = await observeSample({ ...start, comparisons: offered }, options);
  const assumed = offered.map((comparison, index) => expectedIn(all, index, comparison));
  if (attributes.length < FEWEST_TO_TELL_MATCHES) {
    return learnFromFewAttributes({ ...start, comparisons: assumed }, all, options);
  }

  const { isOneToOne, mostIterations } = options;
  const first = fit(all, assumed, { mostIterations: 1, isOneToOne, isPinned: () => false });
  // Left free, the chances of kin would grow to take in the duplicates. So then only the assumed kin are allowed.
  const isDuplicated = !isOneToOne && hasDuplicates(all, first);
  const isPinned: FitOptions['isPinned'] = (chance) => isDuplicated && chance === 'together u';
  const refit = (
    observations: Observations,
    expected: readonly WeighedComparison[],
    from: Fit,
    rounds: number,
  ): Fit => {
    const alone = expected.map((comparison) => ({ ...comparison, travelsWith: [] }));
    const measured = fit(observations, alone, { mostIterations: 1, from, isOneToOne, isPinned }).comparisons;
    const withAgreeing = (comparison: WeighedComparison, index: number): WeighedComparison => ({
      ...comparison,
      agreeing: agreeingLevels(at(measured, index)),
    });
    const related = withCompanions(
      observations,
      expected.map(withAgreeing),
      { ...from, comparisons: measured.map(withAgreeing) },
      !isDuplicated,
    );
    return fit(observations, related, { mostIterations: rounds, from, isOneToOne, isPinned });
  };

  // Companions are looked for from the first, before EM can take a household for a person.
  const rough = refit(all, assumed, first, ROUGH_ITERATIONS);
  const chosen = assumed.map((comparison, index) =>
    chooseLevels(
      { comparison, observed: at(all.comparisons, index) },
      at(usual, index).labels,
      all.weights,
      rough.posteriors,
    ),
  );
  const observations = { ...all, comparisons: chosen.map(({ observed }) => observed) };
  const expected = withTermFrequencies(
    chosen.map(({ comparison }) => comparison),
    rough.comparisons,
    all.rows,
  );
  const better = refit(observations, expected, rough, ROUGH_ITERATIONS);
  return learnedFrom(
    start,
    observations,
    refit(observations, expected, better, mostIterations),
    isPinned,
    true,
  );
}

async function learnFromFewAttributes(
  start: ModelDefinition,
  observations: Observations,
  options: LearnOptions,
): Promise<Learned> {
  const measured = await withChancesWithinFiles(
    modelOf(start),
    start.comparisons,
    [options.left, options.right],
    options.seed,
  );
  const expected = withTermFrequencies(measured, measured, observations.rows);
  const fitted = fit(observations, expected, { ...options, isPinned: (chance) => chance !== 'm' });
  return learnedFrom(start, observations, fitted, () => false, true);
}

/** Learns the numbers that a model file leaves open, and keeps all the rest as it is written. */
export async function learnUnknowns(
  start: ModelDefinition,
  unknowns: Unknowns,
  options: LearnOptions,
): Promise<Learned> {
  const observations = await observeSample(start, options);
  const isPinned: FitOptions['isPinned'] = (chance, comparison, level) =>
    !((chance === 'm' || chance === 'u') && unknowns.levels[comparison]?.[level]?.[chance] === true);
  const pinnedPrior = unknowns.prior ? undefined : priorAt(start, observations);
  const fitted = fit(observations, start.comparisons, { ...options, isPinned, pinnedPrior });
  return learnedFrom(start, observations, fitted, isPinned, unknowns.prior);
}

async function observeSample(definition: ModelDefinition, options: LearnOptions): Promise<Observations> {
  return observe(modelOf(definition), await samplePairs(definition.entity.attributes, options, options.seed));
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

/** For values that seldom repeat, one would only cap the weight; but for a home, that cap is what is wanted. */
function withTermFrequencies(
  expected: readonly WeighedComparison[],
  measured: readonly WeighedComparison[],
  rows: number,
): WeighedComparison[] {
  const homes = expected.flatMap(({ travelsWith }) => travelsWith.flat());
  return expected.map((comparison, index) => {
    const repeats = at(at(measured, index).chances, 0).u * rows >= ROWS_FOR_TERM_FREQUENCY;
    const exact = repeats || homes.includes(index) ? exactLevelOf(comparison.conditions) : undefined;
    return { ...comparison, frequencyLevel: exact?.level === 0 ? 0 : undefined };
  });
}

/** Learned numbers are rounded, so that the model which links is the very one that a file can hold. */
function learnedFrom(
  start: Omit<ModelDefinition, 'comparisons'>,
  { enquiries }: Observations,
  { comparisons, prior, posteriors, converged, iterations }: Fit,
  isPinned: FitOptions['isPinned'],
  isPriorLearned: boolean,
): Learned {
  const round = (chance: number): number => Math.min(1 - 10 ** -DIGITS, Number(chance.toPrecision(DIGITS)));
  const definition: ModelDefinition = {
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
