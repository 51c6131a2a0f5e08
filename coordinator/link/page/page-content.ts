import type { Bytes, Disclosures, StepKind } from '../../enquiry/ledger.js';
import type { Decision } from '../../model/matcher.js';
import type { Reason } from '../../model/matcher.js';

/** All that the page of one `link` run shows. Every string may come from a user's file. */
export interface PageContent {
  readonly files: { readonly left: string; readonly right: string };
  readonly columns: readonly PairedColumns[];
  readonly model: ModelSummary;
  /** How many links there are of each whole number of bits: those from `bits` up to `bits + 1`. */
  readonly histogram: readonly {
    readonly bits: number;
    readonly decision: Decision;
    readonly links: number;
  }[];
  /** By falling weight. They span the range of weights, and crowd around the `match` threshold. */
  readonly samples: readonly SamplePair[];
  readonly cost: RunCost;
}

export interface PairedColumns {
  readonly attribute: string;
  readonly type: string;
  readonly left: string;
  readonly right: string;
}

export interface ModelSummary {
  /** One or two sentences on where the model came from. */
  readonly origin: string;
  readonly prior: number;
  readonly thresholds: { readonly match: number; readonly possible: number };
  readonly comparisons: readonly {
    readonly name: string;
    /** When one of these comparisons agrees, the levels' `together` chances are used. */
    readonly travelsWith: readonly string[];
    readonly levels: readonly {
      readonly label: string;
      readonly m: number;
      readonly u: number;
      /** Its u is the agreeing value's share of the rows, so `u` is only typical. */
      readonly termFrequency: boolean;
      readonly together?: { readonly m: number; readonly u: number } | undefined;
    }[];
  }[];
}

export interface SamplePair {
  readonly leftId: string;
  readonly rightId: string;
  readonly decision: Decision;
  readonly probability: number;
  readonly weight: number;
  readonly reasons: readonly Reason[];
  /** Each attribute's values, as the file writes them. */
  readonly left: Readonly<Record<string, readonly string[]>>;
  readonly right: Readonly<Record<string, readonly string[]>>;
}

export interface RunCost {
  readonly strategy: string;
  readonly enquiries: number;
  readonly remoteRows: number;
  readonly matches: number;
  readonly possibles: number;
  readonly roundTrips: number;
  readonly scans: number;
  readonly bytes: Bytes;
  readonly messageBytes: Partial<Record<StepKind, Bytes>>;
  readonly fullTransferBytes: number | undefined;
  readonly disclosed: Disclosures;
  readonly seconds: { readonly load: number; readonly train: number; readonly enquire: number };
}
