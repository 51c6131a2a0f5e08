import Type, { type Static } from 'typebox';
import { WrittenSecret } from '../../../core/runtime/files/secret.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { type DatasetDefinition, keyColumnsOf, type MappedAttribute } from '../dataset.js';
import { LINK_PARTS, linkAttribute, RELATION_PREFIX, type RelationDefinition } from '../relation.js';
import { WrittenDataset } from './dataset-schema.js';
import { readTable } from './read-table.js';
import type { Setting } from './setting.js';

const CLOSED = { additionalProperties: false };
const Text = Type.String({ minLength: 1 });

/** Partners file links under it, as a type of relation. */
const RELATION_NAME = /^[a-z][a-z\d-]{0,62}$/;

const WrittenEnd = Type.Object({ dataset: Text, column: Text }, CLOSED);
const { table, key, pollSeconds, rows, dateOrder } = WrittenDataset.properties;

/** A relation as agent.yaml writes it. */
export const WrittenRelation = Type.Object(
  {
    ...{ table, key, pollSeconds, rows, dateOrder },
    source: Type.Optional(WrittenSecret),
    from: WrittenEnd,
    to: WrittenEnd,
    directed: Type.Optional(Type.Boolean()),
    start: Type.Optional(Text),
    end: Type.Optional(Text),
    attributes: Type.Optional(Type.Record(Type.String(), Text)),
  },
  CLOSED,
);
export type WrittenRelation = Static<typeof WrittenRelation>;

export const RELATION_KEYS = [WrittenRelation, WrittenEnd].flatMap(({ properties }) =>
  Object.keys(properties),
);

export interface RelationContext {
  readonly datasets: readonly DatasetDefinition[];
  readonly setting: Setting;
  readonly secret: (written: WrittenSecret) => string;
}

/** Checks all that needs no database. Problems go to the document, and after one the result is a stand-in. */
export function readRelation(
  name: string,
  written: WrittenRelation,
  context: RelationContext,
): RelationDefinition {
  const { datasets, setting } = context;
  if (!RELATION_NAME.test(name)) {
    setting.report(
      `"${name}" cannot name a relation. Use up to 63 small letters, digits and hyphens, as in "employed-by".`,
    );
  }
  checkEnd(written.from.dataset, datasets, setting.at('from', 'dataset'));
  checkEnd(written.to.dataset, datasets, setting.at('to', 'dataset'));

  return {
    name,
    from: written.from.dataset,
    to: written.to.dataset,
    directed: written.directed ?? true,
    links: {
      name: RELATION_PREFIX + name,
      entity: name,
      ...readTable(written, setting, context.secret),
      attributes: readAttributes(written, setting),
    },
  };
}

function readAttributes(written: WrittenRelation, setting: Setting): MappedAttribute[] {
  const columns = { ...written, from: written.from.column, to: written.to.column };
  const parts = LINK_PARTS.map((part) => {
    const attribute = linkAttribute(part, columns[part], setting.at(part).place);
    return attribute.type === 'date' ? { ...attribute, dateOrder: written.dateOrder } : attribute;
  });
  const own = Object.entries(written.attributes ?? {}).map(([name, column]) => {
    const here = setting.at('attributes', name);
    if (LINK_PARTS.some((part) => part === name)) {
      here.report(`"${name}" is a setting of the relation itself. Give the attribute another name.`);
    }
    return linkAttribute(name, column, here.place);
  });
  return [...parts, ...own];
}

/** One column has to hold the whole id of a record. */
function checkEnd(name: string, datasets: readonly DatasetDefinition[], setting: Setting): void {
  const dataset = datasets.find((one) => one.name === name);
  if (dataset === undefined) {
    const names = datasets.map((one) => one.name);
    setting.report(`there is no dataset "${name}". ${suggestion(name, names)}`);
  } else if (keyColumnsOf(dataset).length > 1 || dataset.parts !== undefined) {
    setting.report(
      `a column cannot name a record of dataset "${name}", which has several key columns or several records a row. ` +
        'Publish a view that has one row and one key column for each record.',
    );
  }
}
