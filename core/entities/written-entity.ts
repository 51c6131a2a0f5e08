import Type, { type Static } from 'typebox';
import type { YamlDocument, YamlPath } from '../runtime/files/yaml-document.js';
import { suggestion } from '../runtime/suggestion.js';
import type { EntityType } from '../values/entity-type.js';
import { problemsWithLabel } from './label.js';
import { readAttributes, WrittenAttributes } from './written-attributes.js';

export const WrittenEntity = Type.Object(
  {
    extends: Type.Optional(Type.String({ minLength: 1 })),
    abstract: Type.Optional(Type.Boolean()),
    label: Type.Optional(Type.String({ minLength: 1 })),
    attributes: Type.Optional(WrittenAttributes),
  },
  { additionalProperties: false },
);

/**
 * `parent` is what `extends` led to. If it led nowhere, the caller has reported that, and the result is
 * undefined: what the type would have inherited is unknown, so only its own attributes are checked.
 */
export function readEntity(
  name: string,
  written: Static<typeof WrittenEntity>,
  parent: EntityType | undefined,
  document: YamlDocument,
  path: YamlPath,
): EntityType | undefined {
  const inherited = parent?.attributes ?? [];
  const attributes = readAttributes(written.attributes ?? {}, inherited, document, [...path, 'attributes']);
  if (written.extends !== undefined && parent === undefined) {
    return undefined;
  }
  if (attributes.length === 0) {
    document.report(path, `the entity type "${name}" has no attributes. Add "attributes" or "extends".`);
    return undefined;
  }

  if (written.label !== undefined) {
    const names = attributes.map((attribute) => attribute.name);
    for (const problem of problemsWithLabel(written.label, names)) {
      document.report([...path, 'label'], problem);
    }
  }
  const label = written.label ?? parent?.label;
  return { name, attributes, ...(label !== undefined && { label }) };
}

export function unknownParentProblem(parent: string, known: readonly string[]): string {
  return `there is no entity type "${parent}" to extend. ${suggestion(parent, known)}`;
}
