import { BUILT_IN_ENTITIES } from '../../core/entities/built-in.js';
import { readAttributes } from '../../core/entities/written-attributes.js';
import type { YamlDocument } from '../../core/runtime/files/yaml-document.js';
import type { EntityType } from '../../core/values/entity-type.js';
import { readBlockers } from './blocking/read-blocker.js';
import type { AttributeColumns } from './column-source.js';
import { type CommonDefinition, DEFAULT_THRESHOLDS, INLINE_ENTITY } from './common-definition.js';
import type { WrittenCommon } from './model-schema.js';
import { checkAttribute, type Context } from './read-condition.js';

/** A model file that is being read. */
export interface Source {
  readonly document: YamlDocument;
  /** What its `entity` led to, if that names a file. */
  readonly entityInFile: EntityType | undefined;
}

/** Problems are left in the document, for the caller to throw with its own. */
export function readCommon(
  file: WrittenCommon,
  { document, entityInFile }: Source,
): { common: CommonDefinition; context: Context } {
  const entity = readEntity(file, entityInFile, document);
  const context = { document, attributes: entity.attributes };
  const thresholds = file.thresholds ?? DEFAULT_THRESHOLDS;
  if (thresholds.possible > thresholds.match) {
    document.report(['thresholds'], 'the "possible" threshold is above the "match" one. Swap them.');
  }
  const columns = readColumns(file, context);
  return { common: { entity, columns, thresholds, ...readBlocking(file, context) }, context };
}

function readBlocking(
  { blocker }: WrittenCommon,
  context: Context,
): Pick<CommonDefinition, 'blocker' | 'blockerRecall'> {
  return {
    ...(blocker && { blocker: readBlockers(blocker.keep, ['blocker', 'keep'], context) }),
    ...(blocker?.recall !== undefined && { blockerRecall: blocker.recall }),
  };
}

function readEntity(file: WrittenCommon, inFile: EntityType | undefined, document: YamlDocument): EntityType {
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

function readColumns({ columns = {} }: WrittenCommon, context: Context): Record<string, AttributeColumns> {
  return Object.fromEntries(
    Object.entries(columns).map(([name, { left, right }]) => {
      checkAttribute(name, ['columns', name], context);
      return [name, { left: [left].flat(), right: [right].flat() }];
    }),
  );
}
