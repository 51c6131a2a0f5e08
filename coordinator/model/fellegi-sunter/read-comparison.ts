import type { YamlDocument, YamlPath } from '../../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { type Condition, describeLevel, exactLevelOf } from '../comparison.js';
import type { LevelChances, WeighedComparison } from './definition.js';
import type { WrittenComparison } from '../model-schema.js';
import { checkAttribute, type Context, readCondition } from '../read-condition.js';

/** Written in place of a number that training is to find. */
export const LEARN = 'learn';

const NOT_OF_THE_CONDITION = ['label', 'm', 'u', 'together'];

export function nameOf(written: WrittenComparison): string {
  return written.name ?? attributesOf(written).join(', ');
}

function attributesOf({ attribute, attributes }: WrittenComparison): string[] {
  return attributes ?? (attribute === undefined ? [] : [attribute]);
}

/** `names` are those of all the model's comparisons. */
export function readComparison(
  written: WrittenComparison,
  names: readonly string[],
  path: YamlPath,
  context: Context,
): WeighedComparison {
  const { document } = context;
  const attributes = attributesOf(written);
  if ((written.attribute === undefined) === (written.attributes === undefined)) {
    document.report(path, 'a comparison needs either "attribute" or "attributes". Give just one of them.');
  }
  attributes.forEach((name) =>
    checkAttribute(name, [...path, written.attributes ? 'attributes' : 'attribute'], context),
  );

  const conditions = readConditions(written, attributes, path, context);
  const exact = exactLevelOf(conditions);
  if (written.termFrequency === true && exact === undefined) {
    document.report(
      [...path, 'termFrequency'],
      '"termFrequency" needs a level that compares one attribute exactly. Add one, or remove the setting.',
    );
  }
  if ((written.agreeing ?? 0) > conditions.length) {
    document.report(
      [...path, 'agreeing'],
      `the last level never counts as agreeing. Write at most ${conditions.length}.`,
    );
  }
  return {
    name: nameOf(written),
    attributes,
    conditions,
    labels: written.levels.map(({ label }, index) => label ?? describeLevel(conditions[index], attributes)),
    frequencyLevel: written.termFrequency === true ? exact?.level : undefined,
    chances: readChances(written, path, document),
    travelsWith: readCompanions(written, names, [...path, 'travelsWith'], document),
    agreeing: written.agreeing ?? conditions.length,
  };
}

function readConditions(
  { levels }: WrittenComparison,
  attributes: readonly string[],
  path: YamlPath,
  context: Context,
): Condition[] {
  return levels.flatMap((level, index) => {
    const levelPath = [...path, 'levels', index];
    const condition = Object.entries(level).filter(([key]) => !NOT_OF_THE_CONDITION.includes(key));
    if (index < levels.length - 1) {
      return readCondition(Object.fromEntries(condition), attributes, levelPath, context);
    }
    if (condition.length > 0) {
      context.document.report(
        levelPath,
        'the last level is for anything else. Add one after this, with only "m" and "u".',
      );
    }
    return [];
  });
}

function readChances(
  { levels, travelsWith }: WrittenComparison,
  path: YamlPath,
  document: YamlDocument,
): LevelChances[] {
  const last = levels.length - 1;
  return levels.map((level, index) => {
    const levelPath = [...path, 'levels', index];
    if ((level.together === undefined) !== (travelsWith === undefined)) {
      document.report(
        levelPath,
        'with "travelsWith", and only then, each level has "together". Add the one that is lacking.',
      );
    }
    // Where training starts from: matches mostly agree, and at the stricter levels; other pairs seldom do.
    const start =
      index < last ? { m: 0.9 / 2 ** index / (2 - 2 ** (1 - last)), u: 0.001 } : { m: 0.1, u: 0.99 };
    const read = (key: 'm' | 'u'): number => {
      const chance = level[key];
      if (typeof chance === 'number' && chance > 0 && chance <= 1) {
        return chance;
      }
      if (chance !== LEARN) {
        document.report(
          [...levelPath, key],
          `"${key}" cannot be ${JSON.stringify(chance)}. Write a number above 0 and at most 1, or "${LEARN}".`,
        );
      }
      return start[key];
    };
    return { m: read('m'), u: read('u'), ...(level.together && { together: level.together }) };
  });
}

function readCompanions(
  written: WrittenComparison,
  names: readonly string[],
  path: YamlPath,
  document: YamlDocument,
): number[][] {
  const others = names.filter((name) => name !== nameOf(written));
  const positionOf = (name: string): number => {
    if (!others.includes(name)) {
      document.report(path, `"${name}" is not the name of another comparison. ${suggestion(name, others)}`);
    } else if (names.indexOf(name) !== names.lastIndexOf(name)) {
      document.report(path, `several comparisons are called "${name}". Give each a "name" of its own.`);
    }
    return names.indexOf(name);
  };
  return (written.travelsWith ?? []).map((group) => [group].flat().map(positionOf));
}
