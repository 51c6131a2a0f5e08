import { assertDepth } from '../limits.js';
import { JsonScanner, type JsonToken } from './json-scanner.js';
import type { TreeVisitor } from './tree.js';

/** An object or array that is not yet closed. */
interface Container {
  readonly closer: '}' | ']';
  /** The name of the next node within it. */
  name: string;
  /** An array is no node itself, unless it is within another. */
  readonly isNode: boolean;
  isEmpty: boolean;
}

type Expected = 'a value' | 'a name in quotes' | 'a colon' | 'a comma or a closing bracket';

/** Parses any number of JSON values, one after another, so JSON Lines too. */
export class JsonParser {
  private readonly scanner: JsonScanner;
  private readonly containers: Container[] = [];
  private expected: Expected = 'a value';
  private topLine = 1;

  constructor(
    private readonly path: string,
    private readonly visitor: TreeVisitor,
  ) {
    this.scanner = new JsonScanner(path, (token, value) => this.take(token, value));
  }

  write(piece: string): void {
    this.scanner.write(piece);
  }

  end(): void {
    const { line } = this.scanner;
    this.scanner.end();
    if (this.containers.length > 0) {
      this.scanner.line = line;
      throw this.scanner.fault(`the file ends before the bracket on line ${this.topLine} is closed`);
    }
  }

  private take(token: JsonToken, value: string): void {
    const container = this.containers.at(-1);
    const isAwaitingItem = this.expected === (container?.closer === '}' ? 'a name in quotes' : 'a value');
    const isAfterItem = this.expected === 'a comma or a closing bracket';

    // This lets a trailing comma pass, which loses nothing.
    if (token === container?.closer && (isAfterItem || isAwaitingItem)) {
      this.closeContainer(container);
    } else if (token === ',' && isAfterItem) {
      this.expected = container?.closer === '}' ? 'a name in quotes' : 'a value';
    } else if (token === ':' && this.expected === 'a colon') {
      this.expected = 'a value';
    } else if (token === 'string' && this.expected === 'a name in quotes' && container !== undefined) {
      container.name = value.trim() || '_';
      this.expected = 'a colon';
    } else if (this.expected === 'a value' && !'}]:,'.includes(token)) {
      this.startValue(token, value, container);
    } else {
      throw this.scanner.fault(`${this.expected} is missing`);
    }
  }

  private startValue(token: JsonToken, value: string, parent: Container | undefined): void {
    const { line } = this.scanner;
    const name = parent?.name ?? '';
    const isListed = parent?.closer === ']';
    if (parent === undefined) {
      this.topLine = line;
    } else {
      parent.isEmpty = false;
    }

    const isNode = token !== '[' || isListed;
    if (isNode) {
      this.visitor.open(name, line, isListed);
    }
    if (token === '{' || token === '[') {
      this.containers.push({
        closer: token === '{' ? '}' : ']',
        name: isNode ? '' : name,
        isNode,
        isEmpty: true,
      });
      assertDepth(this.path, line, this.containers.length);
      this.expected = token === '{' ? 'a name in quotes' : 'a value';
    } else {
      this.visitor.close(value);
      this.endValue();
    }
  }

  private closeContainer({ isNode, isEmpty, name }: Container): void {
    this.containers.pop();
    if (isNode) {
      this.visitor.close();
    } else if (isEmpty) {
      this.visitor.open(name, this.scanner.line, true);
      this.visitor.close('');
    }
    this.endValue();
  }

  private endValue(): void {
    this.expected = this.containers.length === 0 ? 'a value' : 'a comma or a closing bracket';
  }
}
