import { messageOf } from '../../../core/runtime/errors.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { allowedBy } from '../rows/allowed-values.js';
import { compileExpression } from '../rows/expression.js';
import { linearPattern } from '../rows/linear-pattern.js';
import type { CleansingStep, Origin, Rule } from '../rule.js';
import type { WrittenFilling, WrittenRule, WrittenStep } from './dataset-schema.js';
import type { Setting } from './setting.js';

/** What is written beside `rules` goes for each of them that does not say otherwise. */
export function readRules(attribute: Attribute, written: WrittenFilling, setting: Setting): Rule[] {
  const { rules, ...shared } = written;
  checkRule(attribute, shared, setting);
  const sharedSteps = readSteps(shared, setting);
  return (rules ?? [{}]).map((own, index): Rule => {
    const here = rules === undefined ? setting : setting.at('rules', index);
    checkRule(attribute, own, here);
    const { when, split, take, lookup, otherwise, drop, append } = { ...shared, ...own };
    if (otherwise !== undefined && lookup === undefined) {
      here.at('otherwise').report('"otherwise" is for values that a "lookup" lacks. Add one, or remove it.');
    }
    return {
      when: bothFilters(shared.when, own.when) ?? when,
      origin: originOf(own) ?? originOf(shared) ?? { kind: 'columns', columns: [attribute.name] },
      split,
      cleanse: readSteps(own, here) ?? sharedSteps,
      take,
      lookup: lookup === undefined ? undefined : { table: lookup, otherwise },
      drop,
      append,
      place: here.place,
    };
  });
}

/** The columns, if reading them is all that the rules do. */
export function plainColumnsOf(rules: readonly Rule[]): readonly string[] | undefined {
  const [only, ...others] = rules;
  if (only?.origin.kind !== 'columns' || others.length > 0) {
    return undefined;
  }
  const { part, when, split, cleanse, take, lookup, drop } = only;
  const steps = [part, when, split, cleanse, take, lookup, drop];
  return steps.every((step) => step === undefined) ? only.origin.columns : undefined;
}

/** A rule's own condition must not lift the one on all of them, which may be guarding consent. */
function bothFilters(outer: string | undefined, inner: string | undefined): string | undefined {
  return outer === undefined || inner === undefined ? undefined : `(${outer}) and (${inner})`;
}

function originOf({ constant, expression, column }: WrittenRule): Origin | undefined {
  if (constant !== undefined) {
    return { kind: 'constant', text: constant };
  }
  if (expression !== undefined) {
    return { kind: 'expression', text: expression };
  }
  return column === undefined ? undefined : { kind: 'columns', columns: [column].flat() };
}

function checkRule(attribute: Attribute, written: WrittenRule, setting: Setting): void {
  const { when, drop, expression, constant, lookup, otherwise, append, column } = written;
  setting.at('when').checkFilter(when);
  setting.at('drop').checkFilter(drop);
  try {
    if (expression !== undefined) {
      compileExpression(expression);
    }
  } catch (error) {
    setting.at('expression').report(messageOf(error));
  }
  const several =
    append === true ? 'append' : Array.isArray(column) && column.length > 1 ? 'column' : undefined;
  if (several !== undefined && attribute.repeated !== true) {
    setting
      .at(several)
      .report(
        `attribute "${attribute.name}" is not repeated, so it takes one value. ` +
          'To take the first that a row has, list "rules" without "append".',
      );
  }

  const results = lookup === undefined ? [constant] : [...Object.values(lookup), otherwise];
  const isAllowed = allowedBy(attribute);
  for (const text of results) {
    if (typeof text === 'string' && !isAllowed(text)) {
      setting
        .at(lookup === undefined ? 'constant' : 'lookup')
        .report(
          `attribute "${attribute.name}" cannot be "${text}". Choose from: ${attribute.allowed?.join(', ') ?? ''}.`,
        );
    }
  }
}

function readSteps({ cleanse }: WrittenRule, setting: Setting): CleansingStep[] | undefined {
  return cleanse?.flatMap((step, index) => readStep(step, setting.at('cleanse', index)));
}

function readStep(written: WrittenStep, setting: Setting): CleansingStep[] {
  const { when, replace, keep, set, case: to } = written;
  setting.at('when').checkFilter(when);
  const steps: CleansingStep[] = [];
  if (replace !== undefined) {
    checkPattern(replace, setting.at('replace'));
    steps.push({ when, kind: 'replace', pattern: replace, with: written.with ?? '' });
  } else if (written.with !== undefined) {
    setting.at('with').report('"with" belongs to "replace". Add that, or remove it.');
  }
  if (keep !== undefined) {
    checkPattern(keep, setting.at('keep'));
    steps.push({ when, kind: 'keep', pattern: keep });
  }
  if (set !== undefined) {
    steps.push({ when, kind: 'set', text: set });
  }
  if (to !== undefined) {
    steps.push({ when, kind: 'case', to });
  }
  if (steps.length !== 1) {
    setting.report(
      'a cleansing step does one thing. Give exactly one of "replace", "keep", "set" and "case".',
    );
  }
  return steps;
}

function checkPattern(pattern: string, setting: Setting): void {
  try {
    linearPattern(pattern);
  } catch (error) {
    setting.report(`this is not a pattern in RE2 syntax: ${messageOf(error)}.`);
  }
}
