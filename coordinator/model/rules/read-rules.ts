import { COMPARATOR_SETTINGS } from '../../../core/comparators/written-comparator.js';
import type { YamlPath } from '../../../core/runtime/files/yaml-document.js';
import { readCommon, type Source } from '../read-common.js';
import { checkAttribute, type Context } from '../read-condition.js';
import { CONSTRAINTS, PAIR_TESTS, type Rule, type RuleGroup, type RulesDefinition } from './definition.js';
import { readConstraint, readPairTest, readValue } from './read-test.js';
import { RULES_KEYS, RulesFile, WrittenRule } from './rules-schema.js';

const OPERATORS = ['and', 'or', 'not', ...PAIR_TESTS, ...CONSTRAINTS] as const;
const CONSTRAINT_SETTINGS = ['attribute', 'source', 'side'];

/** Tests and listed values become predicates, of which a site takes 2,048 for an enquiry. */
const MOST_PARTS = 300;
const MOST_VALUES = 500;

/** It also ends a rule that holds itself, through a YAML alias. */
const MOST_DEPTH = 16;

interface Reading extends Context {
  parts: number;
  values: number;
}

export function readRules(source: Source): RulesDefinition {
  const { document } = source;
  const file = document.read(RulesFile, RULES_KEYS);
  const { common, context } = readCommon(file, source);
  const missing = readMissing(file.missing ?? {}, context);
  const reading = { ...context, parts: 0, values: [...missing.values()].flat().length };

  const groups = file.rules.map(({ name, decision, ...written }, index): RuleGroup => {
    if (file.rules.findIndex((other) => other.name === name) < index) {
      document.report(['rules', index, 'name'], `two groups are named "${name}". Rename one of them.`);
    }
    return { name, decision, rule: readRule(written, ['rules', index], 1, reading) };
  });
  if (reading.values > MOST_VALUES) {
    document.report(
      ['rules'],
      `the file lists ${reading.values} values, and the limit is ${MOST_VALUES}. Ask the site for an attribute that sums them up.`,
    );
  }
  return { ...common, kind: 'rules', groups, missing };
}

function readMissing(
  written: Readonly<Record<string, readonly unknown[]>>,
  context: Context,
): Map<string, string[]> {
  return new Map(
    Object.entries(written).map(([name, values]) => {
      checkAttribute(name, ['missing', name], context);
      const attribute = context.attributes.find((one) => one.name === name);
      return [
        name,
        values.map((value, index) => readValue(value, attribute, ['missing', name, index], context)),
      ];
    }),
  );
}

function readRule(written: WrittenRule, path: YamlPath, depth: number, reading: Reading): Rule {
  const { document } = reading;
  if (depth > MOST_DEPTH || ++reading.parts > MOST_PARTS) {
    const excess = depth > MOST_DEPTH ? `nest more than ${MOST_DEPTH} deep` : `have over ${MOST_PARTS} parts`;
    throw document.failureAt(path, `the rules ${excess} by here. Simplify them.`);
  }
  const [kind, second] = OPERATORS.filter((operator) => written[operator] !== undefined);
  if (kind === undefined || second !== undefined) {
    document.report(
      path,
      kind === undefined
        ? `this rule tests nothing. Give it one of ${OPERATORS.join(', ')}.`
        : `this rule has both "${kind}" and "${String(second)}". Make each an entry of an "and" list.`,
    );
    return { kind: 'or', rules: [] };
  }

  const inner = (part: unknown, ...steps: YamlPath): Rule => {
    const own = [...path, ...steps];
    return readRule(document.readPart(part, own, WrittenRule, RULES_KEYS), own, depth + 1, reading);
  };
  const refuseOthers = (...taken: string[]): void => {
    for (const key of Object.keys(written).filter((one) => one !== kind && !taken.includes(one))) {
      document.report([...path, key], `"${kind}" takes no "${key}". ${remedyFor(key)}`);
    }
  };
  switch (kind) {
    case 'and':
    case 'or':
      refuseOthers();
      return { kind, rules: (written[kind] ?? []).map((part, index) => inner(part, kind, index)) };
    case 'not':
      refuseOthers();
      return { kind, rule: inner(written.not, kind) };
    case 'equals':
    case 'in':
    case 'notEquals': {
      refuseOthers(...CONSTRAINT_SETTINGS);
      const constraint = readConstraint(kind, written, path, reading);
      reading.values += constraint.values.length;
      return constraint;
    }
    case 'exact':
    case 'fuzzy':
    case 'exactOrNull':
    case 'exactOrAllNull':
    case 'notExact':
      refuseOthers(...(kind === 'fuzzy' ? Object.keys(COMPARATOR_SETTINGS) : []));
      return readPairTest(kind, written, path, reading);
  }
}

function remedyFor(key: string): string {
  const takers = CONSTRAINT_SETTINGS.includes(key) ? '"equals", "in" or "notEquals"' : '"fuzzy"';
  return `Remove it, or give it to ${takers}.`;
}
