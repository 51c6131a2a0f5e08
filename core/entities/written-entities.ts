import Type, { type Static } from 'typebox';
import type { YamlDocument, YamlPath } from '../runtime/files/yaml-document.js';
import type { EntityType } from '../values/entity-type.js';
import { LABELLED_BUILT_IN_ENTITIES } from './built-in.js';
import { WrittenAttribute } from './written-attributes.js';
import { readEntity, unknownParentProblem, WrittenEntity } from './written-entity.js';

export const WrittenEntities = Type.Record(Type.String(), WrittenEntity);

export const ENTITY_KEYS = [
  ...new Set([WrittenEntity, WrittenAttribute].flatMap(({ properties }) => Object.keys(properties))),
];

type Written = Static<typeof WrittenEntity>;

/**
 * The types that a dataset may publish: the built-in ones and the written ones, but for the abstract. A written
 * type takes the place of a built-in one of its name. Problems go to `document`, for the caller to throw.
 */
export function readEntities(
  written: Static<typeof WrittenEntities> | undefined,
  document: YamlDocument,
  path: YamlPath,
): ReadonlyMap<string, EntityType> {
  const writtenByName = new Map(Object.entries(written ?? {}));
  const alreadyRead = new Map<string, EntityType | undefined>();

  /** `heirs` are the types that wait for this one, each extending the next. */
  function read(name: string, own: Written, heirs: readonly string[]): EntityType | undefined {
    if (!alreadyRead.has(name)) {
      const parent = own.extends === undefined ? undefined : readParent(name, own.extends, heirs);
      alreadyRead.set(name, readEntity(name, own, parent, document, [...path, name]));
    }
    return alreadyRead.get(name);
  }

  function readParent(name: string, parent: string, heirs: readonly string[]): EntityType | undefined {
    const place = [...path, name, 'extends'];
    const builtIn = LABELLED_BUILT_IN_ENTITIES.get(parent);
    const writtenParent = writtenByName.get(parent);
    if (builtIn !== undefined && (writtenParent === undefined || parent === name)) {
      return builtIn;
    }
    if (writtenParent === undefined) {
      const known = new Set([...LABELLED_BUILT_IN_ENTITIES.keys(), ...writtenByName.keys()]);
      document.report(place, unknownParentProblem(parent, [...known]));
      return undefined;
    }
    const chain = [...heirs, name];
    if (chain.includes(parent)) {
      const cycle = [name, ...chain.slice(chain.indexOf(parent))].join(' extends ');
      document.report(place, `"${name}" extends itself: ${cycle}. Remove one "extends".`);
      return undefined;
    }
    return read(parent, writtenParent, chain);
  }

  const entities = new Map(LABELLED_BUILT_IN_ENTITIES);
  for (const [name, own] of writtenByName) {
    const entity = read(name, own, []);
    if (entity === undefined || own.abstract === true) {
      entities.delete(name);
    } else {
      entities.set(name, entity);
    }
  }
  return entities;
}
