/** Labelled pairs, each as one level for each feature. See `Evaluator` for how levels are numbered. */
export interface LevelTable {
  /** For each feature, each pair's level. */
  readonly columns: readonly Uint8Array[];
  /** For each pair, 1 if it is a match. */
  readonly labels: Uint8Array;
  readonly features: readonly {
    /** Features of one attribute have the same name here. */
    readonly attribute: string;
    /** With "anything else" and missing. */
    readonly levels: number;
    /** A typical similarity, from 0 to 1, for each level but missing. It never rises with the level. */
    readonly similarities: readonly number[];
  }[];
}
