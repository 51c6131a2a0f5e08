import Type from 'typebox';
import { Compile } from 'typebox/compile';
import { at } from '../../../core/collections/at.js';
import { typesFor } from '../../../core/comparators/comparator.js';
import { outOfRange } from '../../../core/comparators/ranges.js';
import {
  COMPARATOR_SETTINGS,
  readComparator,
  type WrittenComparator,
} from '../../../core/comparators/written-comparator.js';
import type { YamlDocument, YamlPath } from '../../../core/runtime/files/yaml-document.js';
import { readClassifier } from '../classifiers/read-classifier.js';
import { cutSettingOf, unprepared } from '../cuts.js';
import { JOINED_ATTRIBUTE } from '../joined.js';
import { CLOSED } from '../model-schema.js';
import { readCommon, type Source } from '../read-common.js';
import { checkAttribute, type Context } from '../read-condition.js';
import type { LearnedDefinition, LearnedMatcher } from './definition.js';
import { comparatorsOf, type Feature, levelCountOf } from './feature.js';
import { LEARNED_KEYS, LearnedFile, type WrittenFeature } from './learned-schema.js';

const RETRAIN = 'Restore the file, or train the model again.';

export function readLearned(source: Source, matcher: LearnedMatcher): LearnedDefinition {
  const { document } = source;
  const file = document.read(LearnedFile, LEARNED_KEYS);
  const { common, context } = readCommon(file, source);
  const attributes = [...context.attributes, JOINED_ATTRIBUTE];
  const tables = readTables(file.tables ?? {}, document);
  const features = file.features.map((written, index) =>
    readFeature(written, tables, ['features', index], { document, attributes }),
  );
  if (file.rank !== undefined && file.rank.feature >= features.length) {
    document.report(['rank', 'feature'], `there are only ${features.length} features. ${RETRAIN}`);
  }
  document.throwIfProblems();

  const classifier = readClassifier(parseJson(file.classifier), features.map(levelCountOf));
  if (typeof classifier === 'string') {
    throw document.failureAt(['classifier'], `${classifier} ${RETRAIN}`);
  }
  return { ...common, kind: 'learned', matcher, features, classifier, ...(file.rank && { rank: file.rank }) };
}

function readTables(
  texts: Readonly<Record<string, string>>,
  document: YamlDocument,
): Map<string, WrittenComparator> {
  const settings = Compile(Type.Object(COMPARATOR_SETTINGS, CLOSED));
  const tables = Object.entries(texts).map(([name, text]) => {
    const table = parseJson(text);
    if (!settings.Check(table)) {
      throw document.failureAt(
        ['tables', name],
        `this is not the JSON of a comparator's settings. ${RETRAIN}`,
      );
    }
    return [name, table] as const;
  });
  return new Map(tables);
}

function readFeature(
  { attribute, table, cuts = [], missingAs, ...settings }: WrittenFeature,
  tables: ReadonlyMap<string, WrittenComparator>,
  path: YamlPath,
  context: Context,
): Feature {
  const report = (problem: string): void => context.document.report(path, problem);
  checkAttribute(attribute, [...path, 'attribute'], context);
  if (settings.comparator === undefined || (table !== undefined && !tables.has(table))) {
    report(
      `the feature lacks its "${settings.comparator === undefined ? 'comparator' : 'table'}". ${RETRAIN}`,
    );
  }
  const comparator = readComparator({ ...tables.get(table ?? ''), ...settings }, (_, problem) =>
    report(problem),
  );
  const feature = { attribute, comparator, cuts, ...(missingAs !== undefined && { missingAs }) };

  const type = context.attributes.find(({ name }) => name === attribute)?.type;
  if (type !== undefined && !typesFor(comparator).includes(type)) {
    report(`"${attribute}" has the type ${type}, which this comparator is not for. ${RETRAIN}`);
  }
  if (!areSoundCuts(feature) || (missingAs ?? 0) >= levelCountOf(feature) - 1) {
    report(
      `"cuts" must be thresholds of the comparator, strictest first, and "missingAs" a level. ${RETRAIN}`,
    );
  }
  return feature;
}

function areSoundCuts(feature: Feature): boolean {
  const { comparator, cuts } = feature;
  const setting = cutSettingOf(comparator);
  const loosens = (cut: number, index: number): boolean =>
    index === 0 || (setting === 'min' ? cut < at(cuts, index - 1) : cut > at(cuts, index - 1));
  return (
    (setting !== undefined || cuts.length === 0) &&
    cuts.every(loosens) &&
    comparatorsOf(feature).every((own) => outOfRange(unprepared(own)) === undefined)
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
