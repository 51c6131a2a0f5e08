import Type from 'typebox';
import { checkVersion } from '../runtime/files/file-version.js';
import { YamlDocument } from '../runtime/files/yaml-document.js';
import type { EntityType } from '../values/entity-type.js';
import { LABELLED_BUILT_IN_ENTITIES } from './built-in.js';
import { ENTITY_KEYS } from './written-entities.js';
import { readEntity, unknownParentProblem, WrittenEntity } from './written-entity.js';

/** As the API takes it. A coordinator indexes the name, and Postgres refuses an index row over 2,704 bytes. */
const MAX_NAME_LENGTH = 200;

const ENTITY_FILE_VERSION = 1;

/** A file that states none is of version 1. */
const Versioned = Type.Object({ version: Type.Optional(Type.Integer()) });

const EntityFile = Type.Object(
  {
    ...Versioned.properties,
    name: Type.String({ minLength: 1, maxLength: MAX_NAME_LENGTH }),
    ...WrittenEntity.properties,
  },
  { additionalProperties: false },
);

/** Reads the text of an entity type's file. An error lists every problem found, each with its line. */
export function parseEntity(fileName: string, text: string): EntityType {
  const document = new YamlDocument(fileName, text);
  if (document.read(Versioned, []).version !== undefined) {
    checkVersion(document, ENTITY_FILE_VERSION);
  }
  const { name, ...written } = document.read(EntityFile, ['version', 'name', ...ENTITY_KEYS]);

  const parent = LABELLED_BUILT_IN_ENTITIES.get(written.extends ?? '');
  if (written.extends !== undefined && parent === undefined) {
    const builtIn = [...LABELLED_BUILT_IN_ENTITIES.keys()];
    document.report(['extends'], unknownParentProblem(written.extends, builtIn));
  }
  if (written.abstract === true) {
    document.report(
      ['abstract'],
      'an abstract type can only be extended, and nothing can extend a file. Remove "abstract".',
    );
  }
  const entity = readEntity(name, written, parent, document, []);
  document.throwIfProblems();
  return entity ?? { name, attributes: [] };
}
