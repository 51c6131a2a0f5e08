import { writeComparator } from '../../../core/comparators/written-comparator.js';
import type { Rule, RulesDefinition } from './definition.js';
import type { WrittenRule } from './rules-schema.js';

export function writeRules({ thresholds, missing, groups }: RulesDefinition): object {
  return {
    thresholds,
    ...(missing.size > 0 && { missing: Object.fromEntries(missing) }),
    rules: groups.map(({ name, decision, rule }) => ({ name, decision, ...writeRule(rule) })),
  };
}

function writeRule(rule: Rule): WrittenRule {
  switch (rule.kind) {
    case 'and':
    case 'or':
      return { [rule.kind]: rule.rules.map(writeRule) };
    case 'not':
      return { not: writeRule(rule.rule) };
    case 'equals':
    case 'in':
    case 'notEquals':
      return { ...rule.subject, [rule.kind]: rule.kind === 'in' ? rule.values : rule.values[0] };
    case 'exact':
    case 'fuzzy':
    case 'exactOrNull':
    case 'exactOrAllNull':
    case 'notExact':
      return { [rule.kind]: rule.attribute, ...(rule.comparator && writeComparator(rule.comparator)) };
  }
}
