/** The groups as "and" and "or" over numbered tests, with each "not" pushed down into its test. */
import { isDeepStrictEqual } from 'node:util';
import type { Rule, RuleGroup, Test } from './definition.js';

/** A test and its opposite are two literals, so that a literal's passing never counts against a pair. */
export interface Literal {
  readonly test: Test;
  readonly isNegated: boolean;
}

/** A number is a literal's position. */
export type Formula = number | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] };

export interface GroupFormula extends Omit<RuleGroup, 'rule'> {
  readonly formula: Formula;
}

export type Passes = (literal: number) => boolean;

export function formulasOf(groups: readonly RuleGroup[]): { groups: GroupFormula[]; literals: Literal[] } {
  const literals: Literal[] = [];
  const formulaOf = (rule: Rule, isNegated: boolean): Formula => {
    if ('rule' in rule) {
      return formulaOf(rule.rule, !isNegated);
    }
    if ('rules' in rule) {
      return {
        kind: (rule.kind === 'and') === isNegated ? 'or' : 'and',
        parts: rule.rules.map((part) => formulaOf(part, isNegated)),
      };
    }
    const literal = { test: rule, isNegated };
    const known = literals.findIndex((other) => isDeepStrictEqual(other, literal));
    return known >= 0 ? known : literals.push(literal) - 1;
  };
  return {
    groups: groups.map(({ rule, ...group }) => ({ ...group, formula: formulaOf(rule, false) })),
    literals,
  };
}

/** How many passing literals help the formula to hold. It is 0 just if the formula fails. */
export function supportOf(formula: Formula, passes: Passes): number {
  if (typeof formula === 'number') {
    return passes(formula) ? 1 : 0;
  }
  let support = 0;
  for (const part of formula.parts) {
    const own = supportOf(part, passes);
    if (own === 0 && formula.kind === 'and') {
      return 0;
    }
    support += own;
  }
  return support;
}

/** Those literals themselves. */
export function supportersOf(formula: Formula, passes: Passes): number[] {
  if (supportOf(formula, passes) === 0) {
    return [];
  }
  return typeof formula === 'number'
    ? [formula]
    : formula.parts.flatMap((part) => supportersOf(part, passes));
}

/** The first `match` group that holds, or else the first `possible` one. */
export function decidingGroup(groups: readonly GroupFormula[], passes: Passes): GroupFormula | undefined {
  const holding = groups.filter(({ formula }) => supportOf(formula, passes) > 0);
  return holding.find(({ decision }) => decision === 'match') ?? holding[0];
}
