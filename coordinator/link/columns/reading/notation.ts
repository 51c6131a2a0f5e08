import type { DateOrder } from '../../../../core/values/date.js';

export type DecimalMark = 'point' | 'comma';

/** The user's `--date-order`, `--latest-year` and `--decimal`. */
export interface ValueOptions {
  readonly dateOrder?: DateOrder | undefined;
  readonly latestYear?: number | undefined;
  readonly decimal?: DecimalMark | undefined;
}

/** For messages: a file, and words such as `column "born"`. */
export interface Place {
  readonly path: string;
  readonly column: string;
}

/** How one column writes its values. It takes the usual way until it has seen them all and is settled. */
export interface Notation {
  observe(text: string, line: number): void;
  /** The decimal mark that the column's own values prove. */
  decimalMark?(): DecimalMark | undefined;
  /** Throws if the values could be read in two ways. `fileMark` is what the file's other numbers prove. */
  settle(fileMark: DecimalMark | undefined): void;
  /** In the standard notation; or unchanged, if it cannot be read. */
  rewrite(text: string): string;
  /** Everything on which `rewrite` depends. */
  recipe(): unknown;
  warnings(): string[];
}
