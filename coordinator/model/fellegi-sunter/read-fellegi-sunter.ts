import type { YamlDocument } from '../../../core/runtime/files/yaml-document.js';
import { defaultComparisons } from './default-model.js';
import type { FellegiSunterDefinition, Unknowns } from './definition.js';
import { MODEL_KEYS, ModelFile, type WrittenModel } from '../model-schema.js';
import { readCommon, type Source } from '../read-common.js';
import { LEARN, nameOf, readComparison } from './read-comparison.js';

export interface FellegiSunterDraft {
  readonly definition: FellegiSunterDefinition;
  readonly unknowns: Unknowns | undefined;
  readonly isDefault: boolean;
}

export function readFellegiSunter(source: Source): FellegiSunterDraft {
  const file = source.document.read(ModelFile, MODEL_KEYS);
  const { common, context } = readCommon(file, source);
  const names = file.comparisons?.map(nameOf) ?? [];
  const comparisons = file.comparisons?.map((comparison, index) =>
    readComparison(comparison, names, ['comparisons', index], context),
  );
  const definition = {
    ...common,
    prior: readPrior(file, source.document),
    scalesToSite: file.u === 'site' || comparisons === undefined,
    comparisons: comparisons ?? defaultComparisons(common.entity.attributes),
  };
  return { definition, unknowns: unknownsIn(file), isDefault: comparisons === undefined };
}

function readPrior(
  { prior, comparisons }: WrittenModel,
  document: YamlDocument,
): FellegiSunterDefinition['prior'] {
  if (typeof prior === 'number' && prior > 0 && prior < 1) {
    return prior;
  }
  if (prior === undefined && comparisons !== undefined) {
    document.report([], `the file lacks "prior". Add it: a number, "site" or "${LEARN}".`);
  } else if (prior !== undefined && prior !== 'site' && prior !== LEARN) {
    document.report(
      ['prior'],
      `"prior" cannot be ${JSON.stringify(prior)}. Write a number above 0 and below 1, "site" or "${LEARN}".`,
    );
  }
  return 'site';
}

function unknownsIn({ prior, comparisons = [] }: WrittenModel): Unknowns | undefined {
  const levels = comparisons.map((comparison) =>
    comparison.levels.map(({ m, u }) => ({ m: m === LEARN, u: u === LEARN })),
  );
  return prior === LEARN || levels.flat().some(({ m, u }) => m || u)
    ? { prior: prior === LEARN, levels }
    : undefined;
}
