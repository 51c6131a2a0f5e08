import { createHmac } from 'node:crypto';
import type { ErrorCode } from '../../core/runtime/errors.js';
import type { Usage } from '../policy/spending.js';

/** One response, or one refusal. It names records and attributes, and never holds a value of either side. */
export interface AuditEntry extends Partial<Disclosed> {
  readonly at: string;
  /** The same for all the entries of one call. The caller is told it too. */
  readonly reference: string;
  readonly call: 'describe' | 'enquire';
  /** Absent if the policy does not know the caller. */
  readonly partner?: string | undefined;
  readonly key?: string | undefined;
  readonly dataset?: string | undefined;
  /** These two are the caller's own words. */
  readonly purpose?: string | undefined;
  readonly investigator?: string | undefined;
  /** The caller said that the enquiries repeat by themselves. */
  readonly standing?: true | undefined;
  readonly refused?: { readonly code: ErrorCode; readonly message: string };
  /** Of the protocol's messages, since the call's previous entry. */
  readonly bytes: { readonly received: number; readonly sent: number };
}

/** What one response gave away. Empty lists are left out. */
export interface Disclosed {
  readonly steps: Readonly<Record<string, number>>;
  readonly used: Usage;
  readonly compared?: readonly string[];
  /** `ids` is absent if the rows were too many to list. */
  readonly read?: readonly {
    readonly attribute: string;
    readonly rows: number;
    readonly ids?: readonly string[];
  }[];
  readonly revealed?: readonly { readonly attributes: readonly string[]; readonly ids: readonly string[] }[];
  /** The ids of the records that were reported as hits without details. */
  readonly withheld?: readonly string[];
  /** The ids that the caller named, and that a record has. */
  readonly foundById?: readonly string[];
  /** The ids of revealed records that the caller asked for again. Those that it got are in `revealed` too. */
  readonly recalled?: readonly string[];
  readonly followed?: readonly FollowedRelation[];
}

/** One Follow, from a record of the entry's dataset to records of `dataset`. */
export interface FollowedRelation {
  readonly relation: string;
  readonly from: string;
  readonly dataset: string;
  /** The records that were revealed, and which of their attributes. */
  readonly ids: readonly string[];
  readonly attributes: readonly string[];
  /** The records whose links were only counted. */
  readonly withheld: readonly string[];
}

/** An entry as it is stored. Its hash covers its text, its number, and the hash before it. */
export interface ChainLink {
  readonly number: number;
  readonly text: string;
  readonly hash: string;
}

export function hashAfter(key: string, previousHash: string, number: number, text: string): string {
  return createHmac('sha256', key).update(`${previousHash}\n${number}\n${text}`).digest('hex');
}

/** Vouches that this is the last entry, so that cutting off the end of the log shows too. */
export function sealOf(key: string, { number, hash }: Omit<ChainLink, 'text'>): string {
  return number === 0 ? '' : createHmac('sha256', key).update(`end\n${number}\n${hash}`).digest('hex');
}
