import { at } from '../../core/collections/at.js';
import { type Comparator, typesFor } from '../../core/comparators/comparator.js';
import { readComparator, type WrittenComparator } from '../../core/comparators/written-comparator.js';
import type { YamlDocument, YamlPath } from '../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { type Attribute, type AttributeType, WORDY_TYPES } from '../../core/values/entity-type.js';
import { compare, type Condition } from './comparison.js';
import type { WrittenCondition } from './model-schema.js';

export interface Context {
  readonly document: YamlDocument;
  readonly attributes: readonly Attribute[];
}

/** `own` are the attributes of its comparison. */
export function readCondition(
  written: WrittenCondition,
  own: readonly string[],
  path: YamlPath,
  context: Context,
): Condition {
  const { document } = context;
  const { all, any, oneValue, ...single } = written;
  if ([written.comparator, all, any, oneValue].filter((part) => part !== undefined).length !== 1) {
    document.report(
      path,
      'give exactly one of "comparator", "all", "any" and "oneValue". Only the last level has none.',
    );
    return { kind: 'any', conditions: [] };
  }
  if (written.comparator !== undefined) {
    return readSingle(single, own, path, context);
  }

  const kind = all ? 'all' : any ? 'any' : 'oneValue';
  const stray = Object.keys(single).map((key) => `"${key}"`);
  if (stray.length > 0) {
    const remedy = kind === 'oneValue' ? 'Remove that here.' : `Move that into the "${kind}" list.`;
    document.report(path, `only a comparator takes ${stray.join(' and ')}. ${remedy}`);
  }
  if (kind === 'oneValue') {
    checkComparable(oneValue ?? [], { kind: 'exact' }, [...path, kind], context);
    return { kind: 'one-value', attributes: oneValue ?? [] };
  }
  const parts = all ?? any ?? [];
  return {
    kind,
    conditions: parts.map((part, index) => readCondition(part, own, [...path, kind, index], context)),
  };
}

function readSingle(
  written: WrittenCondition,
  own: readonly string[],
  path: YamlPath,
  context: Context,
): Condition {
  const { document } = context;
  const { attribute, against, swapped, ...settings } = written;
  const comparator = readComparator(settings, (key, problem) =>
    document.report(key === undefined ? path : [...path, key], problem),
  );
  if (swapped !== undefined) {
    if (attribute !== undefined || against !== undefined) {
      document.report(path, '"swapped" names both attributes itself. Remove "attribute" and "against".');
    }
    checkComparable(swapped, comparator, [...path, 'swapped'], context);
    return { kind: 'swapped', attributes: [at(swapped, 0), at(swapped, 1)], comparator };
  }

  if (attribute !== undefined) {
    checkAttribute(attribute, [...path, 'attribute'], context);
  }
  if (against !== undefined) {
    checkAttribute(against, [...path, 'against'], context);
  }
  const compares = (attribute === undefined ? own : [attribute]).map((name) =>
    compare(name, comparator, against),
  );
  for (const pair of compares) {
    checkTypes([pair.attribute, pair.against], comparator, against ? [...path, 'against'] : path, context);
  }
  return compares.length === 1 ? at(compares, 0) : { kind: 'all', conditions: compares };
}

/** A comparator for the values of one attribute. Settings that are no comparator's are passed over. */
export function readComparatorFor(
  attribute: string,
  written: WrittenComparator,
  path: YamlPath,
  context: Context,
): Comparator {
  const comparator = readComparator(written, (key, problem) =>
    context.document.report(key === undefined ? path : [...path, key], problem),
  );
  checkTypes([attribute], comparator, path, context);
  return comparator;
}

function checkComparable(
  names: readonly string[],
  comparator: Comparator,
  path: YamlPath,
  context: Context,
): void {
  names.forEach((name) => checkAttribute(name, path, context));
  checkTypes(names, comparator, path, context);
}

function checkTypes(
  names: readonly string[],
  comparator: Comparator,
  path: YamlPath,
  context: Context,
): void {
  const [first, ...others] = names.flatMap(
    (name) => context.attributes.find((one) => one.name === name) ?? [],
  );
  if (first === undefined) {
    return;
  }
  const isWordy = ({ type }: Attribute): boolean => WORDY_TYPES.includes(type);
  const unlike = others.find((other) => other.type !== first.type && !(isWordy(first) && isWordy(other)));
  const fitting = typesFor(comparator);
  if (unlike !== undefined) {
    context.document.report(
      path,
      `"${first.name}" is ${withArticle(first.type)} and "${unlike.name}" is ${withArticle(unlike.type)}. Compare attributes of one type.`,
    );
  } else if (!fitting.includes(first.type)) {
    context.document.report(
      path,
      `"${first.name}" is ${withArticle(first.type)}, and this comparator is for ${fitting.join(', ')}. Change the type or the comparator.`,
    );
  }
}

function withArticle(type: AttributeType): string {
  return `${/^[aeo]/.test(type) ? 'an' : 'a'} ${type}`;
}

export function checkAttribute(name: string, path: YamlPath, { document, attributes }: Context): void {
  const names = attributes.map((attribute) => attribute.name);
  if (!names.includes(name)) {
    document.report(path, `"${name}" is not among the model's attributes. ${suggestion(name, names)}`);
  }
}
