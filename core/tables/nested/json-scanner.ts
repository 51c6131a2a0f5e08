import { badInput, type MatchtreeError } from '../../runtime/errors.js';
import { assertRowSize } from '../limits.js';
import { numeralText } from '../value-text.js';

/** A punctuation mark, or a string, or any other scalar. */
export type JsonToken = '{' | '}' | '[' | ']' | ':' | ',' | 'string' | 'scalar';

const STRING = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*(?:"|\\?$)/sy;
const BARE_WORD = /[^\s{}[\]:,"]+/y;
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;

/** Python writes the last three, although JSON has no such words. */
const MISSING_WORDS = new Set(['null', 'NaN', 'Infinity', '-Infinity']);

/** Splits JSON into tokens as it arrives. `JSON.parse` needs the whole text, and rounds long ids. */
export class JsonScanner {
  line = 1;
  private unfinished = '';

  constructor(
    private readonly path: string,
    private readonly emit: (token: JsonToken, value: string) => void,
  ) {}

  write(piece: string): void {
    const text = this.unfinished + piece;
    this.unfinished = text.slice(this.scan(text));
    assertRowSize(this.path, this.line, this.unfinished.length);
  }

  end(): void {
    this.write('\n');
  }

  fault(cause: string): MatchtreeError {
    return badInput(
      `${this.path}:${this.line}: this is not valid JSON: ${cause}. Mend it, or export the file again.`,
    );
  }

  /** Stops before a token that reaches the end of the text, since the next piece may continue it. */
  private scan(text: string): number {
    let position = 0;
    while (position < text.length) {
      const character = text.charAt(position);
      switch (character) {
        case '{':
        case '}':
        case '[':
        case ']':
        case ':':
        case ',':
          this.emit(character, '');
          break;
        case '\r':
          if (position + 1 === text.length) {
            return position;
          }
          this.line += Number(text[position + 1] !== '\n');
          break;
        case '\n':
          this.line += 1;
          break;
        // Files that were joined keep their byte-order marks.
        case '\ufeff':
        case ' ':
        case '\t':
          break;
        default: {
          const end = this.endOfScalar(text, position);
          if (end === text.length) {
            return position;
          }
          this.emitScalar(text.slice(position, end));
          position = end - 1;
        }
      }
      position += 1;
    }
    return position;
  }

  private endOfScalar(text: string, start: number): number {
    const pattern = text[start] === '"' ? STRING : BARE_WORD;
    pattern.lastIndex = start;
    if (!pattern.test(text)) {
      throw this.fault(
        pattern === STRING ? 'a quote is not closed on its line' : 'it has an unusual kind of space',
      );
    }
    return pattern.lastIndex;
  }

  private emitScalar(written: string): void {
    if (written.startsWith('"')) {
      this.emit('string', written.includes('\\') ? this.unescape(written) : written.slice(1, -1));
    } else if (NUMBER.test(written)) {
      this.emit('scalar', numeralText(written));
    } else if (written === 'true' || written === 'false') {
      this.emit('scalar', written);
    } else if (MISSING_WORDS.has(written)) {
      this.emit('scalar', '');
    } else {
      throw this.fault('it has a comment, a code fence, or text without double quotes');
    }
  }

  private unescape(written: string): string {
    try {
      return String(JSON.parse(written));
    } catch {
      throw this.fault('a string has a stray backslash or control character');
    }
  }
}
