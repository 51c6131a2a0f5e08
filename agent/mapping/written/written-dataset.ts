import type { WrittenSecret } from '../../../core/runtime/files/secret.js';
import type { YamlDocument, YamlPath } from '../../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { DatasetDefinition, Each, MappedAttribute, Part } from '../dataset.js';
import type { WrittenDataset, WrittenEach } from './dataset-schema.js';
import { readAttribute, readDerivedAttribute } from './read-attribute.js';
import { readTable } from './read-table.js';
import { Setting } from './setting.js';

export { DATASET_KEYS, WrittenDataset } from './dataset-schema.js';

/** It goes into ids and into paths. */
const SIMPLE_NAME = /^[\p{L}_][\p{L}\d_]*$/u;

export interface DatasetContext {
  readonly entities: ReadonlyMap<string, EntityType>;
  readonly document: YamlDocument;
  readonly path: YamlPath;
  readonly secret: (written: WrittenSecret) => string;
}

/** Checks all that needs no database. Problems go to the document, and after one the result is a stand-in. */
export function readDataset(
  name: string,
  written: WrittenDataset,
  context: DatasetContext,
): DatasetDefinition {
  const setting = new Setting(context.document, context.path);
  const entity = context.entities.get(written.entity);
  if (entity === undefined) {
    const remedy = suggestion(written.entity, [...context.entities.keys()]);
    setting.at('entity').report(`"${written.entity}" is not an entity type that can be published. ${remedy}`);
  }

  return {
    name,
    entity: written.entity,
    label: entity?.label,
    ...readTable(written, setting, context.secret),
    parts: readParts(written, setting),
    attributes: entity === undefined ? [] : readAttributes(entity, written, setting),
  };
}

function readAttributes(entity: EntityType, written: WrittenDataset, setting: Setting): MappedAttribute[] {
  checkNames(entity, written, setting);
  for (const [name, part] of Object.entries(written.parts ?? {})) {
    checkNames(entity, part, setting.at('parts', name));
  }

  const own = new Map(
    entity.attributes
      .filter(({ from }) => from === undefined)
      .map((attribute) => [attribute.name, readAttribute(attribute, written, setting)]),
  );
  const attributes = entity.attributes.flatMap(
    (attribute) =>
      (attribute.from === undefined
        ? own.get(attribute.name)
        : readDerivedAttribute(attribute, own.get(attribute.from), written, setting)) ?? [],
  );
  if (attributes.length === 0) {
    setting.report('this dataset publishes no attribute. Map some under "attributes".');
  }
  return attributes;
}

function checkNames(
  entity: EntityType,
  { attributes = {} }: { attributes?: object },
  setting: Setting,
): void {
  const known = entity.attributes.map(({ name }) => name);
  for (const name of Object.keys(attributes).filter((name) => !known.includes(name))) {
    setting
      .at('attributes', name)
      .report(`"${entity.name}" has no attribute "${name}". ${suggestion(name, known)}`);
  }
}

function readParts(written: WrittenDataset, setting: Setting): Part[] | undefined {
  const each = readEach(written, setting);
  if (written.parts === undefined) {
    return each === undefined ? undefined : [{ each, place: setting.at('each').place }];
  }
  return Object.entries(written.parts).map(([name, part]) => {
    const here = setting.at('parts', name);
    checkSimple(name, here);
    here.at('when').checkFilter(part.when);
    return { name, when: part.when, each: readEach(part, here) ?? each, place: here.place };
  });
}

function readEach({ each, as, partKey }: WrittenEach, setting: Setting): Each | undefined {
  if (each === undefined) {
    if (as !== undefined || partKey !== undefined) {
      const stray = as === undefined ? 'partKey' : 'as';
      setting.at(stray).report(`"${stray}" belongs to "each". Add that, or remove it.`);
    }
    return undefined;
  }
  if (as !== undefined) {
    checkSimple(as, setting.at('as'));
  }
  return { list: each, as: as ?? 'item', key: partKey };
}

function checkSimple(name: string, setting: Setting): void {
  if (!SIMPLE_NAME.test(name)) {
    setting.report(`"${name}" cannot be a name here. Use letters, digits and _, and no digit first.`);
  }
}
