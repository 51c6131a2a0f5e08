import { BUILT_IN_ENTITIES, LABELLED_BUILT_IN_ENTITIES } from '../../../core/entities/built-in.js';
import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import type { Attribute, EntityType } from '../../../core/values/entity-type.js';
import type { Dataset } from '../../../proto/generated/matchtree/v1/agent.js';
import { describedEntity, fittingEntity } from '../../federation/described-entity.js';
import type { Site } from '../../federation/site.js';
import type { VersionedModel } from '../registry/registry.js';
import type { Service } from '../service.js';

/** How long a request waits for sites that have never described themselves, if it cannot do without them. */
const FIRST_DESCRIPTION_MS = 3000;

/** What some enquiries are about. */
export interface Subject {
  /** Every attribute that an enquiry may give. */
  readonly entity: EntityType;
  /** Undefined if each dataset is asked with its default model. */
  readonly model: VersionedModel | undefined;
}

export interface SubjectRequest {
  readonly entity?: string | undefined;
  readonly model?: { readonly name: string; readonly version?: number | undefined } | undefined;
  /** The attributes given. They choose the entity type if neither it nor a model is named. */
  readonly given?: readonly string[];
}

/** Goes by what the sites have said before, so that a silent one holds up no other. */
export async function subjectOf(
  service: Service,
  sites: readonly Site[],
  request: SubjectRequest,
): Promise<Subject> {
  try {
    return await knownSubject(service, sites, request);
  } catch {
    // A site may publish by now what is lacking.
    await service.federation.check(sites, FIRST_DESCRIPTION_MS, FIRST_DESCRIPTION_MS);
    return knownSubject(service, sites, request);
  }
}

export function datasetsOf(sites: readonly Site[], entity?: string): Dataset[] {
  const datasets = sites.flatMap(({ description }) => description?.datasets ?? []);
  return datasets.filter((dataset) => entity === undefined || dataset.entity === entity);
}

async function knownSubject(
  { registry }: Service,
  sites: readonly Site[],
  request: SubjectRequest,
): Promise<Subject> {
  const { given = [] } = request;
  const named = request.model && (await registry.named(request.model));
  const name = request.entity ?? named?.entity.name ?? fittingEntity(given, datasetsOf(sites));
  if (named !== undefined && named.entity.name !== name) {
    throw badInput(
      `Model "${named.reference.name}" is for the entity type "${named.entity.name}", not "${name}". Choose another.`,
    );
  }
  const model = named ?? (await registry.activeFor(name));
  const datasets = datasetsOf(sites, name);
  const attributes = model?.entity.attributes ?? publishedAttributes(name, datasets);
  if (attributes.length === 0) {
    const known = new Set([...datasetsOf(sites).map(({ entity }) => entity), ...BUILT_IN_ENTITIES.keys()]);
    throw badInput(
      `No site that answered publishes an entity type "${name}". ${suggestion(name, [...known])}`,
    );
  }
  const names = attributes.map((attribute) => attribute.name);
  const unknown = given.find((attribute) => !names.includes(attribute));
  if (unknown !== undefined) {
    throw badInput(`"${unknown}" is not an attribute of ${name}. ${suggestion(unknown, names)}`);
  }
  const label = LABELLED_BUILT_IN_ENTITIES.get(name)?.label ?? datasets[0]?.label;
  return { entity: { name, attributes, label }, model };
}

function publishedAttributes(entity: string, datasets: readonly Dataset[]): Attribute[] {
  const all = [
    ...(BUILT_IN_ENTITIES.get(entity)?.attributes ?? []),
    ...datasets.flatMap((dataset) => describedEntity(dataset, [], []).attributes),
  ];
  return all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index);
}
