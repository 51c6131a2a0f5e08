export interface Slack {
  readonly share: number;
  readonly plus: number;
}

const median = (values: readonly number[]) =>
  values.toSorted((left, right) => left - right)[values.length >> 1];

/**
 * Compares the last quarter of the samples with the second. The first is for warming up, and medians ignore
 * what is held only until the next collection, or by one burst of work.
 */
export function judgeFlatness(samples: readonly number[], { share, plus }: Slack) {
  const quarter = Math.floor(samples.length / 4);
  const early = median(samples.slice(quarter, 2 * quarter));
  const late = median(samples.slice(-quarter));
  const allowed = early * (1 + share) + plus;
  return { early, late, allowed, most: Math.max(...samples), isFlat: late <= allowed };
}

export const MEMORY_SLACK: Slack = { share: 0.1, plus: 0 };

/** A pool may keep a connection or two more after a burst. */
export const CONNECTION_SLACK: Slack = { share: 0, plus: 3 };
