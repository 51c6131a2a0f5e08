import Type from 'typebox';
import { type Comparator, typesFor } from '../../../core/comparators/comparator.js';
import { COMPARATOR_KINDS } from '../../../core/comparators/kinds.js';
import { COMPARATOR_SETTINGS, readComparator } from '../../../core/comparators/written-comparator.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { isSameName } from '../../../core/tables/columns.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { spellingIn } from '../../link/columns/choices.js';
import {
  type ColumnPair,
  type ColumnPlan,
  columnsIn,
  type PlannedAttribute,
  SIDES,
  type Tables,
} from '../../link/columns/column-plan.js';
import { JOINED_ATTRIBUTE } from '../../model/joined.js';
import { CLOSED } from '../../model/model-schema.js';
import type { FeatureChoice } from '../supervised/train-options.js';

const NO_FEATURE = 'it lists no feature. Write lines like "title~name: [jaccard, tf-idf]".';

const Entry = Type.Union([Type.String(), Type.Object(COMPARATOR_SETTINGS, CLOSED)], {
  description: `a comparator's name, or its settings as in "{ comparator: jaccard, tokens: trigrams }"`,
});

const File = Type.Record(Type.String(), Type.Array(Entry, { minItems: 1 }));

/** Features as a file lists them: comparators for each `left~right` pair of columns, or for each attribute. */
export interface ListedFeatures {
  /** The listed pairs of columns that the plan does not compare. They act as `--map`. */
  unplanned(tables: Tables, plan: ColumnPlan): ColumnPair[];
  choices(plan: ColumnPlan): FeatureChoice[];
}

export function parseFeatures(fileName: string, text: string): ListedFeatures {
  const document = new YamlDocument(fileName, text);
  if (!/^\s*[^#\s]/m.test(text)) {
    throw document.failureAt([], NO_FEATURE);
  }
  const entries = Object.entries(document.read(File, Object.keys(COMPARATOR_SETTINGS))).map(
    ([key, list]) => ({
      key,
      pair: pairIn(key),
      comparators: list.map((entry, index) =>
        comparatorOf(entry, (problem) => document.report([key, index], problem)),
      ),
    }),
  );
  if (entries.length === 0) {
    document.report([], NO_FEATURE);
  }
  document.throwIfProblems();

  return {
    unplanned(tables, plan) {
      const pairs = entries.flatMap(({ key, pair }) => {
        for (const side of SIDES) {
          const problem = pair && problemWithColumn(pair[side], tables[side], plan.ids[side]);
          if (problem !== undefined) {
            document.report([key], problem);
          }
        }
        return pair !== undefined && readersOf(pair, plan).length === 0 ? [pair] : [];
      });
      document.throwIfProblems();
      return pairs;
    },

    choices(plan) {
      const choices = entries.flatMap(({ key, pair, comparators }) => {
        const attributes = pair === undefined ? named(key, plan) : readersOf(pair, plan).map(attributeOf);
        if (attributes.length === 0) {
          const names = plan.attributes.map(({ attribute }) => attribute.name);
          document.report([key], `"${key}" is not among what is compared. ${suggestion(key, names)}`);
        }
        return attributes.flatMap(({ name, type }) =>
          comparators.map((comparator, index) => {
            if (!typesFor(comparator).includes(type)) {
              document.report(
                [key, index],
                `"${name}" is compared as ${type}, and this comparator is for ${typesFor(comparator).join(', ')}. ` +
                  'Choose another, or change the type with --type.',
              );
            }
            return { attribute: name, comparator };
          }),
        );
      });
      document.throwIfProblems();
      return [...new Map(choices.map((choice) => [JSON.stringify(choice), choice])).values()];
    },
  };
}

function pairIn(key: string): ColumnPair | undefined {
  const split = key.indexOf('~');
  return split === -1 ? undefined : { left: key.slice(0, split).trim(), right: key.slice(split + 1).trim() };
}

function comparatorOf(entry: Type.Static<typeof Entry>, report: (problem: string) => void): Comparator {
  const name =
    typeof entry === 'string' ? entry.trim().toLowerCase().replace(/[ _]/g, '-') : entry.comparator;
  const kind = COMPARATOR_KINDS.find((known) => known === name);
  if (kind === undefined) {
    report(
      name === undefined
        ? 'these settings do not say what they are for. Add "comparator".'
        : `"${name}" is not a comparator. ${suggestion(name, COMPARATOR_KINDS)}`,
    );
  }
  // A setting that is lacking is a threshold or a table of frequencies, and training supplies both.
  return readComparator({ ...(typeof entry === 'object' && entry), comparator: kind }, (setting, problem) => {
    if (setting !== undefined) {
      report(problem);
    }
  });
}

function problemWithColumn(name: string, table: Tables['left'], id: number | undefined): string | undefined {
  const column = spellingIn(table, name);
  if (column === undefined) {
    return `${table.path} has no column "${name}". ${suggestion(name, table.columns)}`;
  }
  return table.columns.indexOf(column) === id
    ? `"${column}" is the id of ${table.path}, which is never compared. Remove the line.`
    : undefined;
}

function readersOf(pair: ColumnPair, { attributes }: ColumnPlan): PlannedAttribute[] {
  return attributes.filter(({ columns }) =>
    SIDES.every((side) => columnsIn(columns[side]).some((column) => isSameName(column, pair[side]))),
  );
}

/** By an attribute's name, or else by that of a column in both files. */
function named(key: string, plan: ColumnPlan): Attribute[] {
  if (key === JOINED_ATTRIBUTE.name) {
    return [JOINED_ATTRIBUTE];
  }
  const own = plan.attributes.filter(({ attribute }) => isSameName(attribute.name, key));
  return (own.length > 0 ? own : readersOf({ left: key, right: key }, plan)).map(attributeOf);
}

function attributeOf({ attribute }: PlannedAttribute): Attribute {
  return attribute;
}
