import { BUILT_IN_ENTITIES } from '../../core/entities/built-in.js';
import { readAttributes } from '../../core/entities/written-attributes.js';
import { badInput } from '../../core/runtime/errors.js';
import { YamlDocument } from '../../core/runtime/yaml-document.js';
import type { EntityType } from '../../core/values/entity-type.js';
import type { AttributeColumns } from './column-source.js';
import { DEFAULT_THRESHOLDS, defaultComparisons } from './default-model.js';
import type { ModelDefinition, Unknowns } from './definition.js';
import { MODEL_KEYS, MODEL_VERSION, ModelFile, Versioned, type WrittenModel } from './model-schema.js';
import { type Model, modelOf } from './model.js';
import { LEARN, nameOf, readComparison } from './read-comparison.js';
import { checkAttribute, type Context } from './read-condition.js';

/** The name of an entity type that a model spells out for itself. */
export const INLINE_ENTITY = 'record';

/** A model file, which may leave some of its numbers to be learned. */
export interface Draft {
  readonly definition: ModelDefinition;
  /** Undefined if every number is given. */
  readonly unknowns: Unknowns | undefined;
  /** The comparisons are the default ones, so a dataset need not have all of their attributes. */
  readonly isDefault: boolean;
}

/** Reads the text of a model file that is ready for use. */
export function parseModel(fileName: string, text: string): Model {
  const { definition, unknowns } = parseDraft(fileName, text);
  if (unknowns !== undefined) {
    throw badInput(`${fileName}: some numbers are still "${LEARN}". Fill them in with "link --save-model".`);
  }
  return modelOf(definition);
}

/** The model that an entity type has without any file. */
export function defaultDefinition(entity: EntityType): ModelDefinition {
  return parseDraft('the default model', `version: ${MODEL_VERSION}`, entity).definition;
}

/** The file that the model's `entity` names, if it names one rather than a built-in type. */
export function entityFileIn(fileName: string, text: string): string | undefined {
  const { entity } = readFile(new YamlDocument(fileName, text));
  return entity !== undefined && /[./\\]/.test(entity) ? entity : undefined;
}

/** An error lists every problem found, each with its line. `entityInFile` is what `entityFileIn` led to. */
export function parseDraft(fileName: string, text: string, entityInFile?: EntityType): Draft {
  const document = new YamlDocument(fileName, text);
  const file = readFile(document);
  const entity = readEntity(file, entityInFile, document);
  const context = { document, attributes: entity.attributes };

  const names = file.comparisons?.map(nameOf) ?? [];
  const comparisons = file.comparisons?.map((comparison, index) =>
    readComparison(comparison, names, ['comparisons', index], context),
  );
  const thresholds = file.thresholds ?? DEFAULT_THRESHOLDS;
  if (thresholds.possible > thresholds.match) {
    document.report(['thresholds'], 'the "possible" threshold is above the "match" one. Swap them.');
  }
  const definition = {
    entity,
    columns: readColumns(file, context),
    prior: readPrior(file, document),
    scalesToSite: file.u === 'site' || comparisons === undefined,
    thresholds,
    comparisons: comparisons ?? defaultComparisons(entity.attributes),
  };
  document.throwIfProblems();
  return { definition, unknowns: unknownsIn(file), isDefault: comparisons === undefined };
}

function readFile(document: YamlDocument): WrittenModel {
  const { version } = document.read(Versioned, MODEL_KEYS);
  if (version !== MODEL_VERSION) {
    const remedy = version > MODEL_VERSION ? 'Upgrade matchtree.' : `Write "version: ${MODEL_VERSION}".`;
    document.report(
      ['version'],
      `this release reads model version ${MODEL_VERSION}, not ${version}. ${remedy}`,
    );
    document.throwIfProblems();
  }
  return document.read(ModelFile, MODEL_KEYS);
}

function readEntity(file: WrittenModel, inFile: EntityType | undefined, document: YamlDocument): EntityType {
  const named = inFile ?? BUILT_IN_ENTITIES.get(file.entity ?? '');
  if (named === undefined && file.entity !== undefined) {
    const builtIn = [...BUILT_IN_ENTITIES.keys()].join(', ');
    document.report(
      ['entity'],
      `there is no entity type "${file.entity}". Write ${builtIn}, or a path such as ./vessel.yaml.`,
    );
  } else if (named === undefined && file.attributes === undefined) {
    document.report([], 'the file lacks "attributes" or "entity". Add one of them.');
  }
  document.throwIfProblems();
  const attributes = readAttributes(file.attributes ?? {}, named?.attributes ?? [], document, ['attributes']);
  return { name: named?.name ?? INLINE_ENTITY, attributes };
}

function readColumns({ columns = {} }: WrittenModel, context: Context): Record<string, AttributeColumns> {
  return Object.fromEntries(
    Object.entries(columns).map(([name, { left, right }]) => {
      checkAttribute(name, ['columns', name], context);
      return [name, { left: [left].flat(), right: [right].flat() }];
    }),
  );
}

function readPrior({ prior, comparisons }: WrittenModel, document: YamlDocument): ModelDefinition['prior'] {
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
