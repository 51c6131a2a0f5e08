/** An integer, so that a sum does not depend on its order and equal scores stay equal. Higher is likelier. */
export type Score = number;

export type Decision = 'match' | 'possible' | 'non-match';

/** One way in which a comparison can come out for an enquiry. */
export interface Outcome {
  readonly level: number | 'missing';
  /** At a term-frequency level: the least and the greatest share of rows that may hold the agreeing value. */
  readonly share?: { readonly least: number; readonly most: number };
}

/** For each comparison, the outcomes that are still possible: bit i stands for its i-th outcome. */
export type Possibilities = readonly number[];

/** What a site says of its snapshot as a whole. */
export interface SiteCounts {
  readonly rows: number;
  /** If the matcher needs them: for each attribute, the sum of its values' counts, and that of their squares. */
  readonly tallies: ReadonlyMap<string, { readonly values: number; readonly squares: number }>;
}

export interface Verdict {
  readonly decision: Decision;
  readonly probability: number;
  /** In bits. */
  readonly weight: number;
  /** By how much the score clears the least that is reported. */
  readonly margin: Score;
  /** Each comparison's part of the weight. */
  readonly contributions: readonly number[];
  /** For each comparison whose part was set by others' agreeing: those others. */
  readonly countedWith: readonly (readonly number[] | undefined)[];
  /** For a second stage that ranks by it: one similarity of the pair. */
  readonly similarity?: number;
}

/** Why a record got its part of the weight from one comparison. */
export interface Reason {
  readonly comparison: string;
  readonly attributes: readonly string[];
  readonly level: string;
  readonly weight: number;
  /** At a term-frequency level: how many of the site's rows hold the agreeing value. */
  readonly rowsWithValue?: number;
  /** The comparisons that this one travels with, whose agreement has already counted for part of it. */
  readonly countedWith?: readonly string[];
}

export interface Assessment extends Omit<Verdict, 'contributions' | 'countedWith'> {
  readonly reasons: readonly Reason[];
}

/** A pair that the first stage reports. Its two ends are any keys that tell enquiries, and rows, apart. */
export interface Entrant {
  readonly enquiry: number | string;
  readonly row: number | string;
  readonly assessment: Assessment;
}

/** Scores again what the first stage reports, by how each pair stands against its rivals. */
export interface SecondStage {
  /** The candidates of one enquiry, in order. Those whose `margin` is then below 0 are not reported. */
  alone(candidates: readonly Assessment[]): Assessment[];
  /** The same for those of a whole batch, whose enquiries may also be rivals for one row. */
  together(entrants: readonly Entrant[]): Assessment[];
}

/** All that the matching tree knows of a matcher. The guarantee rests on the two bounds being sound. */
export interface Scorer {
  /** The least score that is reported: that of `possible`, unless another was asked for. */
  readonly threshold: Score;
  /** No choice of one possible outcome for each comparison scores more than this. */
  upperBound(possible: Possibilities): Score;
  /** No such choice scores less than this. */
  lowerBound(possible: Possibilities): Score;
  /** Given the position of each comparison's actual outcome. */
  verdict(actual: readonly number[]): Verdict;
}

/** Odds in bits, to which a verdict's weight compares: before any evidence, and at each threshold. */
export interface Scale {
  readonly start: number;
  readonly possible: number;
  readonly match: number;
}

/** Turns levels into scores. */
export interface Matcher {
  readonly needsTallies: boolean;
  /** `outcomes` has a list for each comparison of the model. */
  scorerFor(outcomes: readonly (readonly Outcome[])[], site: SiteCounts): Scorer;
  scaleAt(site: SiteCounts): Scale;
  /** The same scores and decisions, but with every record of at least this probability reported. */
  reportingFrom(probability: number): Matcher;
  /** For a matcher whose comparisons are too many to show: fewer reasons, with the same total. */
  readonly summarise?: ((reasons: readonly Reason[]) => Reason[]) | undefined;
  readonly secondStage?: SecondStage | undefined;
}
