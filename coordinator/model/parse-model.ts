import type { Comparator } from '../../core/comparators/comparator.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { YamlDocument, type YamlPath } from '../../core/runtime/yaml-document.js';
import type { Attribute } from '../../core/values/entity-type.js';
import { fellegiSunter } from './fellegi-sunter.js';
import {
  MODEL_KEYS,
  MODEL_VERSION,
  ModelFile,
  Versioned,
  type WrittenComparison,
  type WrittenCondition,
} from './model-schema.js';
import { type Comparison, type Condition, describeLevel, type Model } from './model.js';

/** The name of an entity type that a model spells out for itself. */
const INLINE_ENTITY = 'record';

interface Context {
  readonly document: YamlDocument;
  readonly attributes: readonly Attribute[];
}

/** Reads the text of a model file. An error lists every problem found, each with its line. */
export function parseModel(fileName: string, text: string): Model {
  const document = new YamlDocument(fileName, text);
  const { version } = document.read(Versioned, MODEL_KEYS);
  if (version !== MODEL_VERSION) {
    const remedy = version > MODEL_VERSION ? 'Upgrade matchtree.' : `Write "version: ${MODEL_VERSION}".`;
    document.report(
      ['version'],
      `this release reads model version ${MODEL_VERSION}, not ${version}. ${remedy}`,
    );
    document.throwIfProblems();
  }

  const file = document.read(ModelFile, MODEL_KEYS);
  const attributes = Object.entries(file.attributes).map(([name, rest]) => ({ name, ...rest }));
  const comparisons = file.comparisons.map((comparison, index) =>
    readComparison(comparison, ['comparisons', index], { document, attributes }),
  );
  if (file.thresholds.possible > file.thresholds.match) {
    document.report(['thresholds'], 'the "possible" threshold is above the "match" one. Swap them.');
  }
  document.throwIfProblems();

  const levels = file.comparisons.map((comparison) => comparison.levels);
  return {
    entity: { name: INLINE_ENTITY, attributes },
    comparisons,
    matcher: fellegiSunter({ prior: file.prior, thresholds: file.thresholds, levels }),
  };
}

function readComparison(written: WrittenComparison, path: YamlPath, context: Context): Comparison {
  const { document } = context;
  const attributes = written.attributes ?? (written.attribute === undefined ? [] : [written.attribute]);
  if ((written.attribute === undefined) === (written.attributes === undefined)) {
    document.report(path, 'a comparison needs either "attribute" or "attributes". Give just one of them.');
  }
  attributes.forEach((name) =>
    checkAttribute(name, [...path, written.attributes ? 'attributes' : 'attribute'], context),
  );

  const conditions: Condition[] = [];
  written.levels.forEach((level, index) => {
    const levelPath = [...path, 'levels', index];
    const { comparator, all, any, attribute, against, max } = level;
    const hasCondition = [comparator, all, any, attribute, against, max].some((part) => part !== undefined);
    if (index < written.levels.length - 1) {
      conditions.push(readCondition(level, attributes, levelPath, context));
    } else if (hasCondition) {
      document.report(
        levelPath,
        'the last level is for anything else. Add one after this, with only "m" and "u".',
      );
    }
  });

  const exactLevel = conditions.findIndex(
    (condition) => condition.kind === 'compare' && condition.comparator.kind === 'exact',
  );
  if (written.termFrequency === true && exactLevel < 0) {
    document.report(
      [...path, 'termFrequency'],
      '"termFrequency" needs a level that compares one attribute exactly. Add one, or remove the setting.',
    );
  }
  return {
    name: written.name ?? attributes.join(', '),
    attributes,
    conditions,
    labels: written.levels.map(({ label }, index) => label ?? describeLevel(conditions[index], attributes)),
    frequencyLevel: written.termFrequency === true ? exactLevel : undefined,
  };
}

function readCondition(
  written: WrittenCondition,
  attributes: readonly string[],
  path: YamlPath,
  context: Context,
): Condition {
  const { document } = context;
  if ([written.comparator, written.all, written.any].filter((part) => part !== undefined).length !== 1) {
    document.report(path, 'give exactly one of "comparator", "all" and "any". Only the last level has none.');
  }
  const parts = written.all ?? written.any;
  if (parts !== undefined) {
    const kind = written.all === undefined ? 'any' : 'all';
    if ([written.attribute, written.against, written.max].some((part) => part !== undefined)) {
      document.report(
        path,
        `"attribute", "against" and "max" go with a comparator. Move them into the "${kind}" list.`,
      );
    }
    const conditions = parts.map((part, index) =>
      readCondition(part, attributes, [...path, kind, index], context),
    );
    return { kind, conditions };
  }

  const comparator = readComparator(written, path, document);
  const own = written.attribute === undefined ? attributes : [written.attribute];
  const compares = own.map((attribute): Condition => {
    const against = written.against ?? attribute;
    checkPair(attribute, against, written, path, context);
    return { kind: 'compare', attribute, against, comparator };
  });
  return compares.length === 1 && compares[0] !== undefined
    ? compares[0]
    : { kind: 'all', conditions: compares };
}

function readComparator(
  { comparator, max }: WrittenCondition,
  path: YamlPath,
  document: YamlDocument,
): Comparator {
  if (comparator === 'edit-distance' && max === undefined) {
    document.report(
      path,
      '"edit-distance" needs to know how many edits to allow. Add "max: 1", for example.',
    );
  }
  if (comparator === 'exact' && max !== undefined) {
    document.report([...path, 'max'], '"exact" takes no "max". Remove it, or use "edit-distance".');
  }
  return max === undefined || max === 0 ? { kind: 'exact' } : { kind: 'edit-distance', max };
}

function checkPair(
  attribute: string,
  against: string,
  written: WrittenCondition,
  path: YamlPath,
  context: Context,
): void {
  for (const key of ['attribute', 'against'] as const) {
    if (written[key] !== undefined) {
      checkAttribute(written[key], [...path, key], context);
    }
  }
  const [own, other] = [attribute, against].map((name) =>
    context.attributes.find((one) => one.name === name),
  );
  if (own !== undefined && other !== undefined && own.type !== other.type) {
    context.document.report(
      [...path, 'against'],
      `"${attribute}" is a ${own.type} and "${against}" is a ${other.type}. Compare attributes of one type.`,
    );
  }
}

function checkAttribute(name: string, path: YamlPath, { document, attributes }: Context): void {
  const names = attributes.map((attribute) => attribute.name);
  if (!names.includes(name)) {
    document.report(path, `"${name}" is not among the model's attributes. ${suggestion(name, names)}`);
  }
}
