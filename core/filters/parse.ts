import { at } from '../collections/at.js';
import { suggestion } from '../runtime/suggestion.js';
import { CONDITION_NAMES, conditionOf, type Subject } from './conditions.js';
import { type Filter, type Path, splitPathsIn } from './syntax.js';
import { mistakeAt, nameOf, type Token, tokensOf } from './tokens.js';

/** Parsing, compiling and evaluating all recurse. */
const MAX_FILTER_DEPTH = 32;

const SAME_VALUE = 'inSameAttributeValue';
const FUNCTION_NAMES = [...CONDITION_NAMES, SAME_VALUE];

/** Throws at the first mistake, with its position. What it returns can always be compiled. */
export function parseFilter(text: string): Filter {
  return new Parser(tokensOf(text)).whole();
}

class Parser {
  private index = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Filter {
    const filter = this.alternatives(0);
    if (this.next.kind === ')') {
      throw mistakeAt(this.next.position, 'this ")" closes nothing. Remove it.');
    }
    this.expect('end', '"and" or "or"', 'Join two conditions with one of them.');
    return filter;
  }

  private alternatives(depth: number): Filter {
    return this.joined('or', () => this.joined('and', () => this.operand(depth)));
  }

  private joined(word: 'and' | 'or', readOperand: () => Filter): Filter {
    const operands = [readOperand()];
    while (this.takeWord(word)) {
      operands.push(readOperand());
    }
    return operands.length === 1 ? at(operands, 0) : { kind: word === 'and' ? 'all' : 'any', operands };
  }

  private operand(depth: number): Filter {
    if (depth > MAX_FILTER_DEPTH) {
      throw mistakeAt(
        this.next.position,
        `conditions are nested more than ${MAX_FILTER_DEPTH} deep. Remove some brackets.`,
      );
    }
    if (this.takeWord('not')) {
      return {
        kind: 'not',
        operand: this.next.kind === '(' ? this.bracketed(depth) : this.operand(depth + 1),
      };
    }
    if (this.next.kind === '(') {
      return this.bracketed(depth);
    }

    const name = this.expect('name', 'a condition', "Write one such as equals(country, 'US').");
    if (!FUNCTION_NAMES.includes(name.text)) {
      throw mistakeAt(
        name.position,
        `${nameOf(name)} is not a function. ${suggestion(name.text, FUNCTION_NAMES)}`,
      );
    }
    if (name.text === SAME_VALUE) {
      const operand = this.bracketed(depth);
      return { kind: 'same-value', group: groupOf(operand, name), operand };
    }
    return this.condition(name);
  }

  private bracketed(depth: number): Filter {
    const { position } = this.expect('(', '"("', 'Put the conditions in brackets.');
    const filter = this.alternatives(depth + 1);
    this.expect(')', '"and", "or" or ")"', `Close the bracket at character ${position}.`);
    return filter;
  }

  private condition(name: Token): Filter {
    const { position } = this.expect('(', '"("', `Put what ${name.text} tests in brackets.`);
    const subject = this.subject();
    const values: Token[] = [];
    while (this.take(',')) {
      values.push(this.value());
    }
    const remedy =
      this.next.kind === 'end'
        ? `Close the bracket at character ${position}.`
        : "Put a comma before each value, a name with spaces in double quotes, and write 'O''Brien' for a quote in text.";
    this.expect(')', '"," or ")"', remedy);
    return conditionOf(name, subject, values);
  }

  private subject(): Subject {
    const steps = [this.step()];
    while (this.take('.')) {
      steps.push(this.step());
    }
    const last = at(steps, steps.length - 1);
    const isCount = steps.length > 1 && last.kind === 'name' && last.text === 'count';
    return { path: (isCount ? steps.slice(0, -1) : steps).map(({ text }) => text), isCount };
  }

  private step(): Token {
    const token = this.next;
    if (token.text !== '' && this.take('quoted-name')) {
      return token;
    }
    return this.expect('name', 'a name', 'Write it bare, as in address.city, or in double quotes.');
  }

  private value(): Token {
    const token = this.next;
    if (this.take('text') || this.take('number') || this.takeWord('true') || this.takeWord('false')) {
      return token;
    }
    const remedy =
      token.kind === 'name' && token.text.toLowerCase() === 'null'
        ? 'Test for no value with missing().'
        : 'Write text in single quotes, a number, true or false.';
    throw this.unexpected('a value', remedy);
  }

  private get next(): Token {
    return at(this.tokens, this.index);
  }

  private take(kind: Token['kind']): boolean {
    const isNext = this.next.kind === kind;
    if (isNext) {
      this.index++;
    }
    return isNext;
  }

  private takeWord(word: string): boolean {
    return this.next.text.toLowerCase() === word && this.take('name');
  }

  private expect(kind: Token['kind'], wanted: string, remedy: string): Token {
    const token = this.next;
    if (!this.take(kind)) {
      throw this.unexpected(wanted, remedy);
    }
    return token;
  }

  private unexpected(wanted: string, remedy: string): Error {
    return mistakeAt(this.next.position, `expected ${wanted} but found ${nameOf(this.next)}. ${remedy}`);
  }
}

/** The innermost group that holds everything that the conditions read. */
function groupOf(conditions: Filter, name: Token): Path {
  const parents = splitPathsIn(conditions).map((path) => path.slice(0, -1));
  const first = at(parents, 0);
  const parting = first.findIndex((step, index) => parents.some((other) => other[index] !== step));
  const group = parting === -1 ? first : first.slice(0, parting);
  if (group.length === 0) {
    throw mistakeAt(
      name.position,
      `the paths in ${SAME_VALUE} are not parts of one nested attribute, as address.city and address.state are. Move the other conditions outside it.`,
    );
  }
  return group;
}
