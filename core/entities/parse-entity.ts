import Type from 'typebox';
import { YamlDocument } from '../runtime/yaml-document.js';
import type { EntityType } from '../values/entity-type.js';
import { readAttributes, WrittenAttribute, WrittenAttributes } from './written-attributes.js';

const EntityFile = Type.Object(
  { name: Type.String({ minLength: 1 }), attributes: WrittenAttributes },
  { additionalProperties: false },
);

const KEYS = [EntityFile, WrittenAttribute].flatMap(({ properties }) => Object.keys(properties));

/** Reads the text of an entity type's file. An error lists every problem found, each with its line. */
export function parseEntity(fileName: string, text: string): EntityType {
  const document = new YamlDocument(fileName, text);
  const file = document.read(EntityFile, KEYS);
  const attributes = readAttributes(file.attributes, [], document, ['attributes']);
  document.throwIfProblems();
  return { name: file.name, attributes };
}
