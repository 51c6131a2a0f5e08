/** A ratio is null where it would divide by zero. */
export interface Accuracy {
  readonly precision: number | null;
  readonly recall: number | null;
  readonly f1: number | null;
  readonly correct: number;
  readonly falseMatches: number;
  readonly missed: number;
}

/** `correct` of the `claimed` pairs are among the `trueMatches`. */
export function accuracyOf(correct: number, claimed: number, trueMatches: number): Accuracy {
  return {
    precision: ratio(correct, claimed),
    recall: ratio(correct, trueMatches),
    f1: ratio(2 * correct, claimed + trueMatches),
    correct,
    falseMatches: claimed - correct,
    missed: trueMatches - correct,
  };
}

function ratio(part: number, whole: number): number | null {
  return whole === 0 ? null : part / whole;
}
