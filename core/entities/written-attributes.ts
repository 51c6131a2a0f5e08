import Type, { type Static } from 'typebox';
import type { YamlDocument, YamlPath } from '../runtime/files/yaml-document.js';
import { suggestion } from '../runtime/suggestion.js';
import { problemWithAttribute } from '../values/attribute-problem.js';
import { type Attribute, ATTRIBUTE_TYPES } from '../values/entity-type.js';
import { PreparationSteps } from '../values/preparation-schema.js';
import { problemWithAllowedValue } from './allowed.js';

const CLOSED = { additionalProperties: false };
const NOT_EMPTY = { minProperties: 1 };

const settings = {
  // A group has none. It is checked as it is read, where the message can be plainer than a union's.
  type: Type.Optional(Type.Enum(ATTRIBUTE_TYPES)),
  repeated: Type.Optional(Type.Boolean()),
  allowed: Type.Optional(Type.Array(Type.String(), { minItems: 1 })),
  placeholders: Type.Optional(Type.Array(Type.String())),
  from: Type.Optional(Type.String()),
  keepAccents: Type.Optional(Type.Boolean()),
  region: Type.Optional(Type.String()),
  prepare: Type.Optional(PreparationSteps),
};

// A group may hold groups, and those only attributes. Anything deeper can be written with dotted names.
const Innermost = Type.Object(settings, CLOSED);
const Inner = Type.Object(
  { ...settings, attributes: Type.Optional(Type.Record(Type.String(), Innermost, NOT_EMPTY)) },
  CLOSED,
);

export const WrittenAttribute = Type.Object(
  { ...settings, attributes: Type.Optional(Type.Record(Type.String(), Inner, NOT_EMPTY)) },
  CLOSED,
);

export const WrittenAttributes = Type.Record(Type.String(), WrittenAttribute, NOT_EMPTY);

type Written = Static<typeof WrittenAttributes>;

interface Placed {
  readonly attribute: Attribute;
  readonly path: YamlPath;
}

interface Group {
  /** Empty at the top, and otherwise with its last dot. */
  readonly prefix: string;
  readonly isRepeated: boolean;
  readonly path: YamlPath;
}

/** The inherited attributes and then the written ones. One that is written again takes the inherited one's place. */
export function readAttributes(
  written: Written,
  inherited: readonly Attribute[],
  document: YamlDocument,
  path: YamlPath,
): Attribute[] {
  const byName = new Map(inherited.map((attribute) => [attribute.name, attribute]));
  const places = new Map<string, YamlPath>();

  for (const own of flatten(written, { prefix: '', isRepeated: false, path }, document)) {
    const { name } = own.attribute;
    if (places.has(name)) {
      document.report(own.path, `the attribute "${name}" is written twice. Remove one, or rename it.`);
    }
    checkSettings(own, document);
    byName.set(name, own.attribute);
    places.set(name, own.path);
  }

  const attributes = [...byName.values()];
  checkSources(attributes, places, document);
  return attributes.map((attribute) => {
    const source = attribute.from === undefined ? undefined : byName.get(attribute.from);
    return source?.repeated === true ? { ...attribute, repeated: true } : attribute;
  });
}

function flatten(written: Written, group: Group, document: YamlDocument): Placed[] {
  return Object.entries(written).flatMap(([key, { attributes, type, ...rest }]): Placed[] => {
    const name = `${group.prefix}${key}`;
    const path = [...group.path, key];
    if (group.isRepeated && rest.repeated === false) {
      document.report(
        [...path, 'repeated'],
        `"${name}" is in a repeated group, so it is repeated too. Remove "repeated: false".`,
      );
    }

    if (attributes !== undefined) {
      const misplaced = Object.keys({ ...(type && { type }), ...rest }).filter((one) => one !== 'repeated');
      for (const setting of misplaced) {
        document.report(
          [...path, setting],
          `"${name}" is a group, which cannot have "${setting}". Move it to one of the group's attributes.`,
        );
      }
      const isRepeated = group.isRepeated || rest.repeated === true;
      return flatten(attributes, { prefix: `${name}.`, isRepeated, path: [...path, 'attributes'] }, document);
    }

    if (type === undefined) {
      document.report(path, `"${key}" lacks "type". Add it, or "attributes" to make a group.`);
    }
    const attribute: Attribute = {
      name,
      // It stays among the attributes, so that whatever names it is not reported too.
      type: type ?? 'text',
      ...rest,
      ...(group.isRepeated && { repeated: true }),
      ...(rest.from !== undefined &&
        Object.hasOwn(written, rest.from) &&
        rest.from !== key && { from: `${group.prefix}${rest.from}` }),
    };
    return [{ attribute, path }];
  });
}

function checkSettings({ attribute, path }: Placed, document: YamlDocument): void {
  const problem = problemWithAttribute(attribute);
  if (problem !== undefined) {
    // The allowed values cannot be normalised with faulty settings.
    document.report(path, problem);
    return;
  }
  attribute.allowed?.forEach((value, index) => {
    const problemWithValue = problemWithAllowedValue(attribute, value);
    if (problemWithValue !== undefined) {
      document.report([...path, 'allowed', index], problemWithValue);
    }
  });
}

function checkSources(
  attributes: readonly Attribute[],
  places: ReadonlyMap<string, YamlPath>,
  document: YamlDocument,
): void {
  const sources = attributes.filter(({ from }) => from === undefined).map(({ name }) => name);
  for (const { name, from } of attributes) {
    if (from === undefined || sources.includes(from)) {
      continue;
    }
    const place = places.get(name);
    const placeOfSource = places.get(from);
    if (place !== undefined) {
      document.report(
        [...place, 'from'],
        `"from" must name an attribute that has values of its own, and "${from}" is not one. ${suggestion(from, sources)}`,
      );
    } else if (placeOfSource !== undefined) {
      document.report(
        [...placeOfSource, 'from'],
        `the inherited "${name}" reads "${from}", which must therefore have values of its own. Remove "from".`,
      );
    }
  }
}
