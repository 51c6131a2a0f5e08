import { badInput } from '../../../../core/runtime/errors.js';
import type { DecimalMark, Notation, Place, ValueOptions } from './notation.js';

/** The digits and marks, without any sign, currency or unit. */
const FIGURE = /[.,]?\d(?:[\d.,]|[ '’\u00a0\u202f](?=\d{3}))*(?<=\d)/;
const SPACING = /[ '’\u00a0\u202f]/g;

/** Thousands are grouped in threes or, in South Asia, in twos before the last three. */
const WELL_FORMED: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^(?:\d*|[1-9]\d{0,2}(?:(?:,\d{3})*|(?:,\d\d)+),\d{3})(?:\.\d+)?$/,
  comma: /^(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?$/,
};

/** No number is longer, and the limit bounds the time that the patterns spend on stray text. */
const MAX_NUMBER_LENGTH = 80;

/** With a decimal point and no grouping. `mark` decides only for a number like 1,234, which reads both ways. */
export function withDecimalPoint(text: string, mark: DecimalMark): string {
  const marks = possibleMarks(text);
  const chosen = marks.length === 2 ? mark : marks[0];
  if (chosen === undefined) {
    return text;
  }
  return text.replace(FIGURE, (figure) => {
    const unspaced = figure.replace(SPACING, '');
    return chosen === 'point' ? unspaced.replaceAll(',', '') : unspaced.replaceAll('.', '').replace(',', '.');
  });
}

function possibleMarks(text: string): DecimalMark[] {
  const figure = text.length > MAX_NUMBER_LENGTH ? undefined : FIGURE.exec(text)?.[0];
  if (figure === undefined) {
    return [];
  }

  const digits = figure.replace(SPACING, '');
  return (['point', 'comma'] as const).filter((mark) => WELL_FORMED[mark].test(digits));
}

export class NumberNotation implements Notation {
  private readonly proven = new Set<DecimalMark>();
  private firstDoubtfulComma: number | undefined;
  private mark: DecimalMark = 'point';

  constructor(
    private readonly place: Place,
    private readonly options: ValueOptions,
  ) {}

  observe(text: string, line: number): void {
    const [mark, second] = possibleMarks(text);
    if (mark !== undefined && second === undefined) {
      this.proven.add(mark);
    } else if (second !== undefined && /\d,\d/.test(text)) {
      this.firstDoubtfulComma ??= line;
    }
  }

  decimalMark(): DecimalMark | undefined {
    return this.proven.size === 1 ? [...this.proven][0] : undefined;
  }

  settle(fileMark: DecimalMark | undefined): void {
    const mark =
      this.decimalMark() ?? this.options.decimal ?? (this.proven.size === 0 ? fileMark : undefined);
    if (mark === undefined && this.firstDoubtfulComma !== undefined) {
      throw badInput(
        `${this.place.path}:${this.firstDoubtfulComma}: the comma in ${this.place.column} could mark decimals or ` +
          'thousands. Settle it with --decimal comma or --decimal point.',
      );
    }
    this.mark = mark ?? 'point';
  }

  rewrite(text: string): string {
    return withDecimalPoint(text, this.mark);
  }

  recipe(): unknown {
    return this.mark;
  }

  warnings(): string[] {
    return [];
  }
}
