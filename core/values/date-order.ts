import { splitYearLastDate, type DateOrder } from './date.js';

export interface DateExample {
  readonly line: number;
  readonly value: string;
}

export type DateOrderVerdict =
  /** No value is written like 01/02/1980. */
  | { readonly kind: 'none-needed' }
  | { readonly kind: 'decided'; readonly order: DateOrder; readonly example: DateExample }
  /** The example reads two ways, and no value says which. */
  | { readonly kind: 'ambiguous'; readonly example: DateExample }
  | { readonly kind: 'conflicting'; readonly dmy: DateExample; readonly mdy: DateExample };

/** Works out from a column's values whether it puts the day or the month first. */
export class DateOrderEvidence {
  private dayFirst: DateExample | undefined;
  private monthFirst: DateExample | undefined;
  private twoReadings: DateExample | undefined;
  private sameEitherWay: DateExample | undefined;

  add(value: string, line: number): void {
    const date = splitYearLastDate(value);
    if (date === undefined) {
      return;
    }

    const mayBeDayFirst = mayBeDayAndMonth(date.first, date.second);
    const mayBeMonthFirst = mayBeDayAndMonth(date.second, date.first);
    if (mayBeDayFirst && mayBeMonthFirst) {
      if (date.first === date.second) {
        this.sameEitherWay ??= { line, value };
      } else {
        this.twoReadings ??= { line, value };
      }
    } else if (mayBeDayFirst) {
      this.dayFirst ??= { line, value };
    } else if (mayBeMonthFirst) {
      this.monthFirst ??= { line, value };
    }
  }

  verdict(): DateOrderVerdict {
    if (this.dayFirst !== undefined && this.monthFirst !== undefined) {
      return { kind: 'conflicting', dmy: this.dayFirst, mdy: this.monthFirst };
    }
    if (this.dayFirst !== undefined) {
      return { kind: 'decided', order: 'dmy', example: this.dayFirst };
    }
    if (this.monthFirst !== undefined) {
      return { kind: 'decided', order: 'mdy', example: this.monthFirst };
    }
    if (this.twoReadings !== undefined) {
      return { kind: 'ambiguous', example: this.twoReadings };
    }
    if (this.sameEitherWay !== undefined) {
      // 05/05/1980 is not read without an order, and either one gives the same date.
      return { kind: 'decided', order: 'dmy', example: this.sameEitherWay };
    }
    return { kind: 'none-needed' };
  }
}

/** Placeholders such as 99/01/1980 and 00/00/0000 fit neither order, so they prove nothing. */
function mayBeDayAndMonth(day: number, month: number): boolean {
  return day >= 1 && day <= 31 && month >= 1 && month <= 12;
}
