// What a strategy may ask of a site: the protocol, without its encoding. federation/client/ implements it.
import type { Predicate } from '../../core/comparators/predicate.js';
import type { Expression } from '../../core/logic/expression.js';
import type { Column } from '../../core/protocol/column.js';
import type { Origin } from '../model/comparison.js';
import type { SiteCounts } from '../model/matcher.js';

/** One snapshot of one dataset. Requests made together, for any of its enquiries, share a round trip. */
export interface Session {
  readonly origin?: Origin | undefined;
  /** Those that the site lets us compare. */
  readonly attributes: ReadonlySet<string>;
  /** The site's budget for one enquiry, if it has one. */
  readonly mostCandidates?: number | undefined;
  counts(): Promise<SiteCounts>;
  /** Starts a list of candidates. The site learns the values of the askable predicates, and takes no other. */
  start(predicates: readonly Predicate[]): RemoteEnquiry;
}

/** Ascending candidates, or those that the latest select, find or scan will turn out to have added. */
export type Chosen = readonly number[] | 'latest';

/** The candidates from `first` up to, but not including, `end`. */
export interface Added {
  readonly first: number;
  readonly end: number;
  readonly scanned: boolean;
}

export interface FetchedColumn extends Column {
  /** The candidate that each row of the column is. */
  readonly candidates: readonly number[];
}

export interface RevealedRecord {
  /** The site keeps the record back, so its id is empty and it has no values. */
  readonly withheld: boolean;
  readonly id: string;
  /** As the site spells them. An attribute that the row lacks has no entry. */
  readonly values: Readonly<Record<string, readonly string[]>>;
}

/** One list of candidates at a site. Requests take effect in the order made. Predicates go by position. */
export interface RemoteEnquiry {
  count(predicates: readonly number[]): Promise<readonly number[]>;
  /** Adds the rows that satisfy the expression and are not candidates yet. */
  select(expression: Expression): Promise<Added>;
  /** Adds the row that has this source id, if there is one and it is not a candidate yet. */
  find(id: string): Promise<Added>;
  /** Adds the next rows of the snapshot. */
  scan(rows: number): Promise<Added>;
  /** For each of these predicates on one attribute, the candidates that satisfy it. */
  test(predicates: readonly number[], chosen: Chosen): Promise<readonly (readonly number[])[]>;
  fetch(attribute: string, chosen: Chosen, withCounts: boolean): Promise<readonly FetchedColumn[]>;
  reveal(attributes: readonly string[], chosen: Chosen): Promise<ReadonlyMap<number, RevealedRecord>>;
}
