import { type Comparator, typesFor } from '../../../core/comparators/comparator.js';
import { keyScheme, probeKeys } from '../../../core/comparators/keys/keys.js';
import { USUAL_COMPARATORS } from '../../../core/comparators/usual.js';
import { readComparator, type WrittenComparator } from '../../../core/comparators/written-comparator.js';
import { problemWithAttribute } from '../../../core/values/attribute-problem.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import type { MappedAttribute } from '../dataset.js';
import type { Rule } from '../rule.js';
import type { WrittenDataset, WrittenFilling, WrittenMapping, WrittenReading } from './dataset-schema.js';
import { plainColumnsOf, readRules } from './read-rules.js';
import type { Setting } from './setting.js';

type Filling = Pick<MappedAttribute, 'columns' | 'rules' | 'byDefault' | 'dateOrder' | 'place'>;

/** Undefined if the dataset leaves the attribute out. `setting` is the dataset's. */
export function readAttribute(
  attribute: Attribute,
  dataset: WrittenDataset,
  setting: Setting,
): MappedAttribute | undefined {
  const here = setting.at('attributes', attribute.name);
  const written = dataset.attributes?.[attribute.name];
  const settings = settingsOf(written, here);
  const { reading, filling } = separate(settings ?? {});

  const parts = Object.entries(dataset.parts ?? {});
  const overrides = parts.filter(([, { attributes }]) => Object.hasOwn(attributes, attribute.name));
  const ownRules = overrides.flatMap(([part, { attributes }]) => {
    const there = setting.at('parts', part, 'attributes', attribute.name);
    const own = settingsOf(attributes[attribute.name], there);
    return own === undefined ? [] : forPart(part, readRules(attribute, own, there));
  });

  // Where parts fill it, `birth_date: { dateOrder: dmy }` says how to read theirs, and names no column.
  const isOnlyReading = overrides.length > 0 && written !== true && Object.keys(filling).length === 0;
  const shared = settings === undefined || isOnlyReading ? [] : readRules(attribute, filling, here);
  const inheriting = parts.filter((part) => !overrides.includes(part));
  const rules =
    overrides.length === 0 ? shared : [...ownRules, ...inheriting.flatMap(([part]) => forPart(part, shared))];

  const dateOrder = attribute.type === 'date' ? dataset.dateOrder : undefined;
  if (rules.length > 0) {
    const columns = plainColumnsOf(rules);
    const source = columns === undefined ? { columns: [], rules } : { columns };
    return withReading(attribute, { ...source, dateOrder, place: here.place }, reading, here);
  }
  const isDefault = written === undefined && overrides.length === 0 && dataset.sameNames !== false;
  return isDefault
    ? withReading(
        attribute,
        { columns: [attribute.name], byDefault: true, dateOrder, place: setting.place },
        {},
        here,
      )
    : undefined;
}

/** An attribute with `from` reads what was mapped to that other one, its `origin`. */
export function readDerivedAttribute(
  attribute: Attribute,
  origin: MappedAttribute | undefined,
  dataset: WrittenDataset,
  setting: Setting,
): MappedAttribute | undefined {
  const { name, from = '' } = attribute;
  const here = setting.at('attributes', name);
  const written = dataset.attributes?.[name];
  const settings = settingsOf(written, here);
  const { reading, filling } = separate(settings ?? {});
  const isInPart = Object.values(dataset.parts ?? {}).some(({ attributes }) =>
    Object.hasOwn(attributes, name),
  );
  if (Object.keys(filling).length > 0 || isInPart || (origin === undefined && settings !== undefined)) {
    here.report(`attribute "${name}" takes its values from attribute "${from}". Map that one instead.`);
  }
  if (origin === undefined || written === false) {
    return undefined;
  }
  const { columns, rules, byDefault, dateOrder = dataset.dateOrder, place, placeholders } = origin;
  const inherited = { ...attribute, placeholders: attribute.placeholders ?? placeholders };
  return withReading(inherited, { columns, rules, byDefault, dateOrder, place }, reading, here);
}

function settingsOf(
  written: WrittenMapping | undefined,
  setting: Setting,
): (WrittenFilling & WrittenReading) | undefined {
  if (written === null) {
    setting.report(
      'this attribute has nothing after it. Give a column, or "false" to leave the attribute out.',
    );
  }
  if (written === undefined || written === null || written === false) {
    return undefined;
  }
  if (written === true) {
    return {};
  }
  return typeof written === 'string' || Array.isArray(written) ? { column: written } : written;
}

function separate(settings: WrittenFilling & WrittenReading): {
  reading: WrittenReading;
  filling: WrittenFilling;
} {
  const { placeholders, dateOrder, region, index, ...filling } = settings;
  return { reading: { placeholders, dateOrder, region, index }, filling };
}

function forPart(part: string, rules: readonly Rule[]): Rule[] {
  return rules.map((rule) => ({ ...rule, part }));
}

function withReading(
  attribute: Attribute,
  filling: Filling,
  written: WrittenReading,
  setting: Setting,
): MappedAttribute {
  const {
    placeholders = attribute.placeholders,
    region = attribute.region,
    dateOrder = filling.dateOrder,
  } = written;
  const indexed =
    written.index?.map((comparator, index) =>
      readIndexed(attribute, comparator, setting.at('index', index)),
    ) ?? USUAL_COMPARATORS[attribute.type];
  const mapped = { repeated: false, ...attribute, ...filling, placeholders, region, dateOrder, indexed };

  const problem = written.region === undefined ? undefined : problemWithAttribute(mapped);
  if (problem !== undefined) {
    setting.at('region').report(problem);
  }
  if (written.dateOrder !== undefined && attribute.type !== 'date') {
    setting.at('dateOrder').report(`"dateOrder" is for the type date, not ${attribute.type}. Remove it.`);
  }
  return mapped;
}

function readIndexed({ name, type }: Attribute, written: WrittenComparator, setting: Setting): Comparator {
  if (written.comparator === undefined) {
    setting.report(
      'an entry of "index" lacks "comparator". Write it like { comparator: edit-distance, max: 1 }.',
    );
  }
  const comparator = readComparator(written, (key, problem) =>
    (key === undefined ? setting : setting.at(key)).report(problem),
  );
  const fitting = typesFor(comparator);
  if (!fitting.includes(type)) {
    setting.report(`"${name}" is a ${type}, and this comparator is for ${fitting.join(', ')}. Remove it.`);
  } else if (probeKeys(keyScheme(0, type, [comparator]), comparator, '', () => 0) === undefined) {
    setting.report(`this "${written.comparator ?? ''}" cannot be indexed. Remove it.`);
  }
  return comparator;
}
