import type { Attribute } from '../../../core/values/entity-type.js';
import { splitFullName } from '../../../core/values/full-name.js';
import { normalise } from '../../../core/values/normalise.js';
import { compilePattern } from '../../../core/values/pattern.js';
import type { CleansingStep, Lookup, Rule } from '../rule.js';
import type { Condition } from './conditions.js';
import type { Entity } from './entity.js';
import { linearPattern } from './linear-pattern.js';

const FULL_NAME: Attribute = { name: 'name', type: 'full-name' };

/** Gives the empty text for a value that is dropped. */
type Step = (text: string, entity: Entity) => string;

/** What a rule does to the texts of its origin. Blank ones are no values, so a later rule gets its turn. */
export function valueSteps(
  rule: Rule,
  conditionOf: (filter: string | undefined) => Condition,
): (texts: readonly string[], entity: Entity) => string[] {
  const { split, cleanse = [], take, lookup, drop } = rule;
  const steps = cleanse.map((step): Step => {
    const applies = conditionOf(step.when);
    const change = cleanser(step);
    return (text, entity) => (applies(entity, text) ? change(text) : text);
  });
  if (take !== undefined) {
    // "Not Known" is a placeholder only while it is whole.
    steps.push((text) => (normalise(FULL_NAME, text).kind === 'missing' ? '' : splitFullName(text)[take]));
  }
  if (lookup !== undefined) {
    steps.push(translator(lookup));
  }
  if (drop !== undefined) {
    const isDropped = conditionOf(drop);
    steps.push((text, entity) => (isDropped(entity, text) ? '' : text));
  }

  return (texts, entity) => {
    const values: string[] = [];
    for (const piece of split === undefined ? texts : texts.flatMap((text) => text.split(split))) {
      let text = piece.trim();
      for (const step of steps) {
        text = text === '' ? '' : step(text, entity).trim();
      }
      if (text !== '') {
        values.push(text);
      }
    }
    return values;
  };
}

function cleanser(step: CleansingStep): (text: string) => string {
  switch (step.kind) {
    case 'replace': {
      const pattern = linearPattern(step.pattern);
      return (text) => pattern.matcher(text).replaceAll(step.with);
    }
    case 'keep': {
      const matchesIn = compilePattern(step.pattern);
      return (text) => matchesIn(text).join(' ');
    }
    case 'set':
      return () => step.text;
    case 'case':
      return step.to === 'upper' ? (text) => text.toUpperCase() : (text) => text.toLowerCase();
  }
}

/** Case does not matter, unless the table has the very spelling. */
function translator({ table, otherwise }: Lookup): (text: string) => string {
  const entries = Object.entries(table).map(([from, to]) => [from, to ?? ''] as const);
  const exactly = new Map(entries);
  const inAnyCase = new Map(entries.map(([from, to]) => [from.toLowerCase(), to]));
  return (text) =>
    exactly.get(text) ??
    inAnyCase.get(text.toLowerCase()) ??
    (otherwise === undefined ? text : (otherwise ?? ''));
}
