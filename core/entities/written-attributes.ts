import Type, { type Static } from 'typebox';
import { suggestion } from '../runtime/suggestion.js';
import type { YamlDocument, YamlPath } from '../runtime/yaml-document.js';
import { type Attribute, ATTRIBUTE_TYPES } from '../values/entity-type.js';
import { PreparationSteps } from '../values/preparation-schema.js';
import { problemWithAttribute } from '../values/attribute-problem.js';

export const WrittenAttribute = Type.Object(
  {
    type: Type.Enum(ATTRIBUTE_TYPES),
    placeholders: Type.Optional(Type.Array(Type.String())),
    from: Type.Optional(Type.String()),
    keepAccents: Type.Optional(Type.Boolean()),
    region: Type.Optional(Type.String()),
    prepare: Type.Optional(PreparationSteps),
  },
  { additionalProperties: false },
);

export const WrittenAttributes = Type.Record(Type.String(), WrittenAttribute, { minProperties: 1 });

/** The inherited attributes and then the written ones. One that is written again takes the inherited one's place. */
export function readAttributes(
  written: Static<typeof WrittenAttributes>,
  inherited: readonly Attribute[],
  document: YamlDocument,
  path: YamlPath,
): Attribute[] {
  const own = Object.entries(written).map(([name, rest]): Attribute => ({ name, ...rest }));
  const attributes = [...new Map([...inherited, ...own].map((one) => [one.name, one])).values()];
  const sources = attributes.filter(({ from }) => from === undefined).map(({ name }) => name);

  for (const attribute of own) {
    const { name, from } = attribute;
    const problem = problemWithAttribute(attribute);
    if (problem !== undefined) {
      document.report([...path, name], problem);
    }
    if (from !== undefined && !sources.includes(from)) {
      document.report(
        [...path, name, 'from'],
        `"from" must name an attribute that has values of its own, and "${from}" is not one. ${suggestion(from, sources)}`,
      );
    }
  }
  return attributes;
}
