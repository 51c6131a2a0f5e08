import type { SizeResult } from './measure-size.js';

export interface Target {
  readonly measure: string;
  readonly figure: number;
  readonly bound: 'at most' | 'at least';
  readonly target: number;
  readonly met: boolean;
}

/** How `auto` stands at a million rows. A target whose sizes were not run is left out. */
export function targetsOf(sizes: readonly SizeResult[]): Target[] {
  const [small, medium, large, huge] = [1e4, 1e5, 1e6, 1e7].map((rows) =>
    sizes.find((size) => size.rows === rows),
  );
  if (large === undefined) {
    return [];
  }
  const { auto, full } = large.loopback;
  const { index, batch } = large;
  const targets: [string, number | undefined, Target['bound'], number][] = [
    ['mean wire bytes', auto.meanBytes, 'at most', 2048],
    [
      'bytes, against 10 thousand rows',
      small && auto.meanBytes / small.loopback.auto.meanBytes,
      'at most',
      2,
    ],
    ['p50, times faster than full', full.ms.p50 / auto.ms.p50, 'at least', 200],
    // Against full's median: its own p95 would flatter us.
    ['p95, times faster than full', full.ms.p50 / auto.ms.p95, 'at least', 80],
    ['p50, against 100 thousand rows', medium && auto.ms.p50 / medium.loopback.auto.ms.p50, 'at most', 2.5],
    ['median round trips at 50 ms', large.slowLink.auto.medianRoundTrips, 'at most', 4],
    [
      'per cent of enquiries that scan',
      (100 * (auto.scans + batch.scans)) / (auto.enquiries + batch.enquiries),
      'at most',
      0.1,
    ],
    ['batch throughput, against one by one', batch.perSecond / auto.perSecond, 'at least', 3],
    ['index time, against the baseline', index.seconds / index.baseline.seconds, 'at most', 5],
    ['index size, against the baseline', index.megabytes / index.baseline.megabytes, 'at most', 2.5],
    ['agent, peak MB', large.peakMegabytesOf.afterAll.agent, 'at most', 400],
    ['coordinator, peak MB', large.peakMegabytesOf.afterAll.coordinator, 'at most', 400],
    ['agent at 10 million rows, peak MB', huge?.peakMegabytesOf.afterAll.agent, 'at most', 400],
    ['coordinator at 10 million rows, peak MB', huge?.peakMegabytesOf.afterAll.coordinator, 'at most', 400],
  ];
  return targets.flatMap(([measure, figure, bound, target]) =>
    figure === undefined
      ? []
      : { measure, figure, bound, target, met: bound === 'at most' ? figure <= target : figure >= target },
  );
}
