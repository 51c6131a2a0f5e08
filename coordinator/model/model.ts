import { type Comparator, isOnMenu } from '../../core/comparators/comparator.js';
import { blockedMatcher } from './blocking/blocked-matcher.js';
import { type Blocking, blockingOf } from './blocking/blocking.js';
import { comparesIn } from './comparison.js';
import type { FellegiSunterDefinition } from './fellegi-sunter/definition.js';
import { fellegiSunter } from './fellegi-sunter/fellegi-sunter.js';
import type { LearnedDefinition } from './learned/definition.js';
import { learnedModel } from './learned/learned-model.js';
import type { RulesDefinition } from './rules/definition.js';
import { rulesModel } from './rules/rules-model.js';
import type { UnblockedModel } from './unblocked-model.js';
import type { WeightedDefinition } from './weighted/definition.js';
import { weightedModel } from './weighted/weighted-model.js';

/** A model as plain data: what its file says. */
export type ModelDefinition =
  FellegiSunterDefinition | LearnedDefinition | RulesDefinition | WeightedDefinition;

/** Everything that decides an enquiry's answer. It never leaves the coordinator. */
export interface Model extends UnblockedModel {
  readonly blocking?: Blocking | undefined;
}

export function modelOf(definition: ModelDefinition): Model {
  const model = unblockedModelOf(definition);
  if (definition.blocker === undefined) {
    return model;
  }
  const blocking = blockingOf(definition.blocker, definition.kind === 'learned');
  const comparisons = [...model.comparisons, blocking.comparison];
  return { ...model, comparisons, matcher: blockedMatcher(model.matcher), blocking };
}

/** As it would be without its blocker. */
export function unblockedModelOf(definition: ModelDefinition): UnblockedModel {
  const { entity } = definition;
  switch (definition.kind) {
    case undefined:
    case 'fellegi-sunter':
      return { entity, comparisons: definition.comparisons, matcher: fellegiSunter(definition) };
    case 'learned':
      return learnedModel(definition);
    case 'rules':
      return rulesModel(definition);
    case 'weighted-similarities':
      return weightedModel(definition);
  }
}

/** As its file names it. */
export function matcherOf(definition: ModelDefinition): string {
  return definition.kind === 'learned' ? definition.matcher : (definition.kind ?? 'fellegi-sunter');
}

export function isFellegiSunter(definition: ModelDefinition): definition is FellegiSunterDefinition {
  return matcherOf(definition) === 'fellegi-sunter';
}

/** The attributes that can affect a score, in the entity type's order. */
export function comparedAttributes({ entity, comparisons, joined = [] }: Omit<Model, 'matcher'>): string[] {
  const compared = new Set([
    ...joined,
    ...comparisons.flatMap(({ attributes }) => attributes),
    ...comparesIn(comparisons).flatMap(({ attribute, against }) => [attribute, against]),
  ]);
  return entity.attributes.map(({ name }) => name).filter((name) => compared.has(name));
}

/** What a site's index of an attribute must serve for every level of the model to be quick. */
export function comparatorsToIndex(
  { comparisons, blocking }: Pick<Model, 'comparisons' | 'blocking'>,
  attribute: string,
): Comparator[] {
  return comparesIn(blocking?.isSoleLookup === true ? [blocking.comparison] : comparisons)
    .filter(({ against, comparator }) => against === attribute && isOnMenu(comparator))
    .map(({ comparator }) => comparator);
}
