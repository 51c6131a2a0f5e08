import { createRequire } from 'node:module';
import type Jsonata from 'jsonata';
import { badInput, messageOf } from '../../../core/runtime/errors.js';
import { LinearRegExp } from './linear-pattern.js';

// Loaded on first use, since many mappings have no expression.
const load: (name: 'jsonata') => typeof Jsonata = createRequire(import.meta.url);

/** For one row. An expression takes microseconds, so this stops only one that has run away. */
export const TIME_LIMIT_MS = 1000;

const OPTIONS: Jsonata.JsonataOptions = {
  timeout: TIME_LIMIT_MS,
  stack: 500,
  sequence: 10_000,
  RegexEngine: new Proxy(RegExp, { construct: (_, [pattern]: [RegExp]) => new LinearRegExp(pattern) }),
};

/** A row is mapped again only when it changes, so its values may depend on nothing else. */
const BEYOND_THE_ROW = ['now', 'millis', 'random', 'shuffle', 'eval'];

/** These parts of a node see its result, not what the node itself sees. */
const INNER_PARTS = ['stages', 'predicate', 'group', 'terms', 'pattern', 'update', 'delete'];

export type Outcome = { readonly value: unknown } | { readonly problem: string };

export interface Expression {
  /** The names that it looks up in the row. */
  readonly names: readonly string[];
  evaluate(row: object): Promise<Outcome>;
}

/** Throws the cause and the remedy. The caller names the place. */
export function compileExpression(text: string): Expression {
  const compiled = parse(text);
  const names = new Set<string>();
  findNames(compiled.ast(), true, names);
  return {
    names: [...names],
    evaluate: (row) =>
      compiled.evaluate(row).then(
        (value: unknown) => ({ value }),
        (error: unknown) => ({ problem: problemOf(error) }),
      ),
  };
}

function parse(text: string): Jsonata.Expression {
  try {
    return load('jsonata')(text, OPTIONS);
  } catch (error) {
    const cause = String(partOf(error, 'message'));
    throw badInput(`the expression is not valid JSONata${positionOf(error)}: ${cause}.`, error);
  }
}

/** JSONata's own messages quote values, so only its code is passed on. */
function problemOf(error: unknown): string {
  const code = partOf(error, 'code');
  if (code === 'D1012') {
    return `ran for more than ${TIME_LIMIT_MS} ms`;
  }
  return typeof code === 'string' ? `failed with JSONata error ${code}${positionOf(error)}` : 'failed';
}

function positionOf(error: unknown): string {
  const position = partOf(error, 'position');
  return typeof position === 'number' ? ` at character ${position}` : '';
}

/** Walks the syntax tree. `seesRow` is whether a bare name at this node would be a column's. */
function findNames(node: unknown, seesRow: boolean, names: Set<string>): void {
  if (typeof node !== 'object' || node === null) {
    return;
  }
  const type = partOf(node, 'type');
  const value = partOf(node, 'value');
  if (type === 'name' && seesRow) {
    names.add(String(value));
  } else if (type === 'variable' && BEYOND_THE_ROW.includes(String(value))) {
    throw badInput(`the expression uses $${String(value)}, and may depend only on its row. Remove that.`);
  } else if (
    isRow(node, seesRow) ||
    type === 'parent' ||
    (seesRow && (type === 'wildcard' || type === 'descendant'))
  ) {
    throw badInput(
      'the expression could read every column. Name the columns, in place of $, $$, *, ** or %.',
    );
  } else if (value instanceof RegExp) {
    checkPattern(value);
  }

  for (const [key, part] of Object.entries(node)) {
    if (key === 'steps' && Array.isArray(part)) {
      findInSteps(part, seesRow, names);
    } else {
      findNames(part, seesRow && !INNER_PARTS.includes(key), names);
    }
  }
}

function findInSteps(steps: readonly unknown[], seesRow: boolean, names: Set<string>): void {
  const [first, ...rest] = steps;
  if (rest.length > 0 && isRow(first, seesRow)) {
    findNames([partOf(first, 'stages'), partOf(first, 'predicate')], true, names);
    findInSteps(rest, true, names);
  } else if (first !== undefined) {
    findNames(first, seesRow, names);
    // A step that binds with @ leaves the next one where it was.
    findInSteps(rest, seesRow && partOf(first, 'focus') !== undefined, names);
  }
}

/** `$$` is the row anywhere, and `$` is until a path moves on. */
function isRow(node: unknown, seesRow: boolean): boolean {
  const name = partOf(node, 'value');
  return partOf(node, 'type') === 'variable' && (name === '$' || (name === '' && seesRow));
}

function checkPattern(pattern: RegExp): void {
  try {
    new LinearRegExp(pattern);
  } catch (error) {
    throw badInput(
      `the expression's pattern ${String(pattern)} is not RE2 syntax: ${messageOf(error)}.`,
      error,
    );
  }
}

function partOf(node: unknown, key: string): unknown {
  return typeof node === 'object' && node !== null ? Reflect.get(node, key) : undefined;
}
