import { BUILT_IN_ENTITIES } from '../../core/entities/built-in.js';
import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { type Attribute, ATTRIBUTE_TYPES, type EntityType } from '../../core/values/entity-type.js';
import { preparationDigest } from '../../core/values/prepare.js';
import type { Attribute as DescribedAttribute, Dataset } from '../../proto/generated/matchtree/v1/agent.js';

const BUILT_IN_ATTRIBUTES = [...BUILT_IN_ENTITIES.values()].flatMap(({ attributes }) => attributes);

/** The entity type that has all the given attributes. One that some site publishes comes before one that none does. */
export function fittingEntity(
  given: readonly string[],
  datasets: readonly Dataset[],
  named?: string,
): string {
  const published = new Set(datasets.map(({ entity }) => entity));
  const known = [...new Set([...published, ...BUILT_IN_ENTITIES.keys()])];
  if (named !== undefined && !known.includes(named)) {
    throw badInput(`No site that answered publishes an entity type "${named}". ${suggestion(named, known)}`);
  }

  const types = (named === undefined ? known : [named]).map((name) => {
    const attributes = attributeNamesOf(name, datasets);
    return { name, attributes, lacks: given.filter((attribute) => !attributes.includes(attribute)) };
  });
  const [nearest] = types.toSorted((left, right) => left.lacks.length - right.lacks.length);
  const [lacking] = nearest?.lacks ?? [];
  if (nearest === undefined || lacking !== undefined) {
    throw badInput(
      `The enquiry gives "${lacking ?? ''}", which is not an attribute of ${nearest?.name ?? ''}. ${suggestion(lacking ?? '', nearest?.attributes ?? [])}`,
    );
  }
  const fitting = types.filter(({ name, lacks }) => lacks.length === 0 && published.has(name));
  if (fitting.length > 1) {
    const names = fitting.map(({ name }) => name).join(', ');
    throw badInput(
      `These attributes fit several entity types: ${names}. Choose one with --entity, or in the API with "entity".`,
    );
  }
  return nearest.name;
}

/**
 * A dataset's entity type, as far as its description tells. `others` are the datasets of the same type, from
 * which come the given attributes that this one lacks.
 */
export function describedEntity(
  dataset: Dataset,
  others: readonly Dataset[],
  given: readonly string[],
): EntityType {
  const builtIn = BUILT_IN_ENTITIES.get(dataset.entity)?.attributes ?? [];
  const elsewhere = others.flatMap(({ attributes }) => attributes);

  const attributes = attributeNamesOf(dataset.entity, [dataset, ...others]).flatMap((name): Attribute[] => {
    const isNamed = (attribute: { name: string }): boolean => attribute.name === name;
    const here = dataset.attributes.find(isNamed);
    if (here === undefined) {
      const lacked = builtIn.find(isNamed) ?? attributeFrom(elsewhere.find(isNamed));
      return lacked === undefined ? [] : [lacked];
    }
    const attribute = attributeFrom(here);
    // A description says that values are prepared, but not how. That matters only if we have a value to prepare,
    // and then the site's client refuses to compare it.
    const isUsable = attribute !== undefined && preparationDigest(attribute) === here.preparation;
    return isUsable || given.includes(name) ? [attribute ?? { name, type: 'text' }] : [];
  });
  return { name: dataset.entity, attributes };
}

function attributeNamesOf(entity: string, datasets: readonly Dataset[]): string[] {
  const described = datasets.filter((dataset) => dataset.entity === entity);
  const sources = [BUILT_IN_ENTITIES.get(entity), ...described];
  return [...new Set(sources.flatMap((source) => source?.attributes.map(({ name }) => name) ?? []))];
}

function attributeFrom(described: DescribedAttribute | undefined): Attribute | undefined {
  const type = ATTRIBUTE_TYPES.find((known) => known === described?.type);
  if (described === undefined || type === undefined) {
    return undefined;
  }
  const { name, preparation } = described;
  const inherited = BUILT_IN_ATTRIBUTES.find(
    (attribute) =>
      attribute.name === name && attribute.type === type && preparationDigest(attribute) === preparation,
  );
  return inherited ?? { name, type };
}
