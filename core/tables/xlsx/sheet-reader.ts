import { formatCount } from '../../format/numbers.js';
import { badInput, type MatchtreeError } from '../../runtime/errors.js';
import { assertColumnCount, assertRowSize } from '../limits.js';
import type { TableRow } from '../table.js';
import type { XmlVisitor } from '../xml-reader.js';
import { styledText } from './number-style.js';
import { RichText } from './rich-text.js';
import type { Workbook } from './workbook.js';

type Attributes = Readonly<Record<string, string>>;

const DOUBTS = {
  error: 'an error such as #N/A is read as an empty cell',
  uncalculated:
    'a formula with no saved result is read as an empty cell. To calculate it, open and save the workbook',
  rounded: 'a number has more than the 15 digits that Excel keeps. If it is an id, export it as text',
};

type Doubt = keyof typeof DOUBTS;

/** Turns a sheet's XML into rows, each known by its number in the spreadsheet. */
export class SheetReader implements XmlVisitor {
  private readonly value = new RichText();
  private readonly doubts = new Map<Doubt, { readonly row: number; count: number }>();
  private row = 0;
  private cells: string[] = [];
  private characters = 0;
  private column = -1;
  private cell: Attributes = {};
  private hasFormula = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly add: (row: TableRow) => void,
  ) {}

  notices(): string[] {
    return [...this.doubts].map(([doubt, { row, count }]) => {
      const others = count > 1 ? ` (and in ${formatCount(count - 1)} more)` : '';
      return `${this.workbook.path}:${row}: in a cell of this row${others}, ${DOUBTS[doubt]}.`;
    });
  }

  open(element: string, attributes: Attributes): void {
    this.value.open(element);
    if (element === 'c') {
      this.cell = attributes;
      this.column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      this.hasFormula = false;
    } else if (element === 'f') {
      this.hasFormula = true;
    } else if (element === 'row') {
      const row = Number(attributes.r ?? this.row + 1);
      if (!(row > this.row)) {
        throw this.damaged('the next row is out of order');
      }
      this.row = row;
      this.cells = [];
      this.characters = 0;
      this.column = -1;
    }
  }

  text(text: string): void {
    this.value.add(text);
  }

  close(element: string): void {
    this.value.close(element);
    if (element === 'c') {
      this.place(this.textOf(this.value.take()));
    } else if (element === 'row') {
      this.add({ line: this.row, cells: this.cells });
    }
  }

  private place(text: string): void {
    if (text === '') {
      return;
    }
    if (this.column < 0) {
      throw this.damaged('a cell has no column');
    }
    this.characters += text.length;
    assertRowSize(this.workbook.path, this.row, this.characters);
    assertColumnCount(this.workbook.path, this.row, this.column + 1);

    while (this.cells.length < this.column) {
      this.cells.push('');
    }
    this.cells[this.column] = text;
  }

  private textOf(stored: string): string {
    const { t: type = 'n', s: styleIndex = '0' } = this.cell;
    if (stored === '') {
      if (this.hasFormula && type !== 'str') {
        this.note('uncalculated');
      }
      return '';
    }

    switch (type) {
      case 's':
        return this.sharedString(Number(stored));
      case 'n':
        return this.numberText(stored, Number(styleIndex));
      case 'b':
        return String(stored === '1' || stored === 'true');
      case 'd':
        return stored.replace(/T00:00(:00(\.0+)?)?Z?$/, '');
      case 'e':
        this.note('error');
        return '';
      default:
        return stored;
    }
  }

  private sharedString(index: number): string {
    const text = this.workbook.sharedStrings[index];
    if (text === undefined) {
      throw this.damaged('a cell refers to text that is not there');
    }
    return text;
  }

  private numberText(stored: string, styleIndex: number): string {
    if (/e\+?(1[5-9]|2\d)$/i.test(stored)) {
      this.note('rounded');
    }
    const { styles, countsFrom1904 } = this.workbook;
    return styledText(stored, styles[styleIndex] ?? { kind: 'plain' }, countsFrom1904);
  }

  private note(doubt: Doubt): void {
    const tally = this.doubts.get(doubt) ?? { row: this.row, count: 0 };
    tally.count += 1;
    this.doubts.set(doubt, tally);
  }

  private damaged(cause: string): MatchtreeError {
    return badInput(
      `${this.workbook.path}:${this.row}: this workbook is damaged: ${cause}. Copy or save it again.`,
    );
  }
}

/** `A7` is in column 0, and `AA7` in column 26. */
function columnOf(reference: string): number {
  const letters = /^[A-Z]*/.exec(reference.toUpperCase())?.[0] ?? '';
  return Array.from(letters).reduce((column, letter) => column * 26 + parseInt(letter, 36) - 9, 0) - 1;
}
