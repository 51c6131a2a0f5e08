import { badInput } from '../../../../core/runtime/errors.js';
import type { Table, TableRow } from '../../../../core/tables/table.js';
import { type Attribute, type AttributeType, WORDY_TYPES } from '../../../../core/values/entity-type.js';
import { MAX_VALUE_LENGTH, normalise } from '../../../../core/values/normalise.js';
import type { ColumnSource } from '../../../model/column-source.js';
import { columnsIn } from '../column-plan.js';
import { DateNotation } from './date-notation.js';
import type { DecimalMark, Notation, Place, ValueOptions } from './notation.js';
import { NumberNotation } from './number-notation.js';
import { sourceValues, type ValuesOfRow } from './source-values.js';

/** Every value of one record is compared with every value of the other. */
export const MAX_VALUES = 16;

/** One or two unreadable values may be slips. This many, and no readable one, is the wrong column or format. */
const UNREADABLE_COLUMN = 3;

const HAS_NOTATION: ReadonlySet<AttributeType> = new Set(['date', 'number', 'coordinates']);

interface Tally {
  filled: number;
  readable: number;
  unreadable: number;
  first?: { readonly line: number; readonly problem: string };
}

interface Source {
  readonly place: Place;
  readonly written: ValuesOfRow;
  readonly notation: Notation | undefined;
  tally: Tally;
}

/** Reads one attribute from a file's rows, and keeps count of what is wrong with its values. */
export class AttributeReader {
  readonly positions: readonly number[];
  private readonly type: AttributeType;
  private readonly sources: readonly Source[];
  private rows = 0;
  private firstCrowded: number | undefined;

  /** `origin` is the attribute that this one is made `from`, whose type says how the cells are written. */
  constructor(
    private readonly table: Table,
    private readonly attribute: Attribute,
    origin: Attribute | undefined,
    private readonly columns: readonly ColumnSource[],
    options: ValueOptions,
  ) {
    const writer = HAS_NOTATION.has(attribute.type) ? attribute : (origin ?? attribute);
    this.type = writer.type;
    this.positions = columnsIn(columns).map((column) => table.columns.indexOf(column));
    this.sources = columns.map((source) => {
      const place = { path: table.path, column: `column "${columnsIn([source]).join('" + "')}"` };
      return {
        place,
        written: sourceValues(source, table.columns, this.type),
        notation: notationOf(writer, place, options),
        tally: emptyTally(),
      };
    });
  }

  read({ cells }: TableRow): string[] {
    const values: string[] = [];
    for (const source of this.sources) {
      for (const text of source.written(cells)) {
        values.push(this.rewrite(source, text));
      }
    }
    return values.length > 1 ? [...new Set(values)].slice(0, MAX_VALUES) : values;
  }

  /** Gathers evidence of the notation. */
  observe({ cells, line }: TableRow): void {
    this.rows++;
    for (const { notation, written } of this.sources) {
      if (notation !== undefined) {
        written(cells)
          .filter((text) => !this.isOwnPlaceholder(text))
          .forEach((text) => notation.observe(text, line));
      }
    }
  }

  /** Counts the values that cannot be read in the notation as it stands. */
  check({ cells, line }: TableRow): void {
    let count = 0;
    for (const source of this.sources) {
      for (const text of source.written(cells)) {
        count++;
        this.checkValue(source.tally, this.rewrite(source, text), line);
      }
    }
    if (count > MAX_VALUES) {
      this.firstCrowded ??= line;
    }
  }

  decimalMarks(): DecimalMark[] {
    return this.sources.flatMap(({ notation }) => notation?.decimalMark?.() ?? []);
  }

  /** Fixes the notation. True if that changed it, in which case every row has to be checked again. */
  settle(fileMark: DecimalMark | undefined): boolean {
    const before = JSON.stringify(this.recipe());
    this.sources.forEach(({ notation }) => notation?.settle(fileMark));
    const changed = JSON.stringify(this.recipe()) !== before;
    if (changed) {
      this.sources.forEach((source) => (source.tally = emptyTally()));
    }
    return changed;
  }

  /** Everything but the cells on which the values depend. */
  recipe(): unknown {
    const forms = this.columns.map((source) =>
      typeof source === 'string' ? 'whole' : [Object.keys(source), columnsIn([source]).length],
    );
    return [
      this.type,
      this.attribute.placeholders,
      forms,
      this.sources.map(({ notation }) => notation?.recipe()),
    ];
  }

  /** Throws if a column of dates has not one that can be read. */
  warnings(): string[] {
    const { path } = this.table;
    const columns = this.sources.map(({ place }) => place.column).join(' or ');
    if (this.rows > 0 && this.sources.every(({ tally }) => tally.filled === 0)) {
      return [
        `${path}: ${columns} is empty in every row, so it gives no evidence. If the values are in another column, name it with --map.`,
      ];
    }
    const warnings = this.sources.flatMap((source) => [
      ...(source.notation?.warnings() ?? []),
      ...this.unreadable(source),
    ]);
    if (this.firstCrowded !== undefined) {
      warnings.push(
        `${path}:${this.firstCrowded}: ${columns} holds more than ${MAX_VALUES} values. ` +
          `Only the first ${MAX_VALUES} of a row are compared.`,
      );
    }
    return warnings;
  }

  private unreadable({ place, tally: { readable, unreadable, first } }: Source): string[] {
    if (first === undefined) {
      return [];
    }
    const cause = `${place.path}:${first.line}: the value in ${place.column} ${first.problem}`;
    if (this.attribute.type === 'date' && readable === 0 && unreadable >= UNREADABLE_COLUMN) {
      throw badInput(
        `${cause}, and nor is any other. Write them as YYYY-MM-DD, or use --ignore ${this.attribute.name}.`,
      );
    }
    const others = unreadable > 1 ? `, like ${unreadable - 1} more in that column` : '';
    return [`${cause}. It is compared as missing${others}.`];
  }

  private checkValue(tally: Tally, text: string, line: number): void {
    tally.filled++;
    // Only its length makes such a value unreadable, so the survey saves the time of normalising it.
    if (WORDY_TYPES.includes(this.attribute.type) && text.length <= MAX_VALUE_LENGTH) {
      return;
    }
    const reading = normalise(this.attribute, text);
    if (reading.kind === 'value') {
      tally.readable++;
    } else if (reading.kind === 'unreadable') {
      tally.unreadable++;
      tally.first ??= { line, problem: reading.problem };
    }
  }

  private rewrite({ notation }: Source, text: string): string {
    return notation === undefined || this.isOwnPlaceholder(text) ? text : notation.rewrite(text);
  }

  /** A model lists its placeholders as they are written, so they must reach `normalise` that way. */
  private isOwnPlaceholder(text: string): boolean {
    return this.attribute.placeholders?.includes(text) ?? false;
  }
}

function notationOf(attribute: Attribute, place: Place, options: ValueOptions): Notation | undefined {
  if (attribute.type === 'date') {
    return new DateNotation(attribute, place, options);
  }
  return attribute.type === 'number' ? new NumberNotation(place, options) : undefined;
}

function emptyTally(): Tally {
  return { filled: 0, readable: 0, unreadable: 0 };
}
