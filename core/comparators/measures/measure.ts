/** What a comparator does, once its settings are known. Both parts are symmetric, and take any text. */
export interface Measure {
  readonly agreesWith: (value: string) => (other: string) => boolean;
  readonly similarity: (left: string, right: string) => number;
}

/** A similarity as a ratio of whole numbers, so that no rounding decides whether it meets a threshold. */
export interface Ratio {
  readonly part: number;
  readonly whole: number;
}

export function thousandths(share: number): number {
  return Math.round(share * 1000);
}

/** A measure with no degrees. */
export function yesOrNo(agreesWith: Measure['agreesWith']): Measure {
  return { agreesWith, similarity: (left, right) => (agreesWith(left)(right) ? 1 : 0) };
}

/** A measure of what `read` finds in the values. A value in which it finds nothing agrees with none. */
export function measureBy<Reading>(
  read: (value: string) => Reading | undefined,
  agree: (left: Reading, right: Reading) => boolean,
  similarity = (left: Reading, right: Reading): number => (agree(left, right) ? 1 : 0),
): Measure {
  return {
    agreesWith(value) {
      const own = read(value);
      if (own === undefined) {
        return () => false;
      }
      return (other) => {
        const theirs = read(other);
        return theirs !== undefined && agree(own, theirs);
      };
    },
    similarity(left, right) {
      const own = read(left);
      const theirs = read(right);
      return own === undefined || theirs === undefined ? 0 : similarity(own, theirs);
    },
  };
}
