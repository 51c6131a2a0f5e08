import type { Dataset } from '../../proto/generated/matchtree/v1/agent.js';
import type { Cost, Site } from './site.js';

type Values = Readonly<Record<string, readonly string[]>>;

/** A record that a site has revealed to us. An attribute that it lacks has no entry. */
export interface KnownRecord {
  readonly id: string;
  /** As the site spells them. */
  readonly values: Values;
  /** The same values, in the same order. */
  readonly normalised: Values;
}

export type Recalled =
  | { readonly kind: 'present'; readonly record: KnownRecord }
  | { readonly kind: 'gone' }
  | { readonly kind: 'never-revealed' };

export interface Link {
  readonly record: KnownRecord;
  readonly incoming: boolean;
  readonly start: string | undefined;
  readonly end: string | undefined;
  readonly attributes: Values;
}

export type Followed =
  | {
      readonly kind: 'followed';
      readonly other: Dataset;
      readonly links: readonly Link[];
      readonly withheld: number;
    }
  | { readonly kind: 'gone' }
  | { readonly kind: 'never-revealed' };

/** Who asks about which dataset, and why. */
export interface Errand {
  readonly dataset: string;
  readonly purpose: string;
  readonly investigator: string;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
}

/** One answer for each id, from one snapshot. Each id is an enquiry to the site's budgets. */
export declare function recallRecords(
  site: Site,
  errand: Errand,
  ids: readonly string[],
  cost: Cost,
): Promise<Recalled[]>;

export declare function followRelation(
  site: Site,
  errand: Errand,
  relation: string,
  id: string,
  cost: Cost,
): Promise<Followed>;
