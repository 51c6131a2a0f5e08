import { badInput } from '../../../../core/runtime/errors.js';
import { DateOrderEvidence } from '../../../../core/values/date-order.js';
import { type DateOrder, dateOfSerial, parseDate, withFullYear } from '../../../../core/values/date.js';
import type { Attribute } from '../../../../core/values/entity-type.js';
import { normalise } from '../../../../core/values/normalise.js';
import type { Notation, Place, ValueOptions } from './notation.js';

const YEAR = /^(?:1\d|20)\d\d(?:\.0)?$/;

/** A stray number among written dates is a slip, and not a serial number. */
const LEAST_SERIAL_SHARE = 0.1;

export class DateNotation implements Notation {
  private readonly evidence = new DateOrderEvidence();
  private readonly latestYear: number;
  private readonly counts = { all: 0, years: 0, serials: 0 };
  private firstShortYear: number | undefined;
  private order: DateOrder = 'dmy';
  private hasSerials = false;

  constructor(
    private readonly attribute: Attribute,
    private readonly place: Place,
    private readonly options: ValueOptions,
  ) {
    this.latestYear = options.latestYear ?? new Date().getFullYear();
  }

  observe(text: string, line: number): void {
    const full = withFullYear(text, this.latestYear);
    if (full !== undefined) {
      this.firstShortYear ??= line;
    }
    this.evidence.add(full ?? text, line);

    this.counts.all++;
    if (YEAR.test(text)) {
      this.counts.years++;
    } else if (text.length >= 4 && dateOfSerial(text) !== undefined) {
      this.counts.serials++;
    }
  }

  settle(): void {
    const { all, years, serials } = this.counts;
    this.hasSerials = serials > years && serials >= all * LEAST_SERIAL_SHARE;

    const verdict = this.evidence.verdict();
    if (verdict.kind === 'none-needed') {
      return;
    }
    if (verdict.kind === 'decided') {
      this.order = verdict.order;
      return;
    }
    if (this.options.dateOrder !== undefined) {
      this.order = this.options.dateOrder;
      return;
    }
    const { path, column } = this.place;
    const cause =
      verdict.kind === 'ambiguous'
        ? `${verdict.example.line}: the dates in ${column} could have the day or the month first.`
        : `${verdict.dmy.line}: the date in ${column} has the day first, but that on line ${verdict.mdy.line} has the month first.`;
    throw badInput(`${path}:${cause} Settle it with --date-order dmy or --date-order mdy.`);
  }

  rewrite(text: string): string {
    const serial = this.hasSerials ? dateOfSerial(text) : undefined;
    return serial ?? parseDate(text, this.order) ?? this.withShortYear(text) ?? text;
  }

  recipe(): unknown {
    return [this.order, this.hasSerials, this.firstShortYear === undefined ? 0 : this.latestYear];
  }

  warnings(): string[] {
    if (this.firstShortYear === undefined || this.options.latestYear !== undefined) {
      return [];
    }
    return [
      `${this.place.path}:${this.firstShortYear}: ${this.place.column} has two-digit years, which are read as ` +
        `${this.latestYear - 99} to ${this.latestYear}. To move that range, give its end with --latest-year.`,
    ];
  }

  private withShortYear(text: string): string | undefined {
    const dateUpTo = (year: number): string | undefined =>
      parseDate(withFullYear(text, year) ?? '', this.order);
    // 01/01/00 is what a spreadsheet makes of the placeholder 1900-01-01, and must not become a birthday.
    const lastCentury = dateUpTo(1999);
    if (lastCentury !== undefined && normalise(this.attribute, lastCentury).kind === 'missing') {
      return lastCentury;
    }
    return dateUpTo(this.latestYear);
  }
}
