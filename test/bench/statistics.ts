import { readFileSync } from 'node:fs';

export function mean(values: readonly number[]) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** By nearest rank, so with few samples the high percentiles are the slowest one. */
export function percentile(values: readonly number[], percent: number) {
  return values.toSorted((left, right) => left - right)[Math.ceil((values.length * percent) / 100) - 1]!;
}

export function latencies(milliseconds: readonly number[]) {
  return {
    p50: percentile(milliseconds, 50),
    p95: percentile(milliseconds, 95),
    p99: percentile(milliseconds, 99),
  };
}

export async function timed<Result>(work: () => Promise<Result>) {
  const start = performance.now();
  const result = await work();
  return { result, ms: performance.now() - start };
}

/** The most resident memory that a process has had so far. Linux only. */
export function peakMegabytes(pid: number) {
  const kibibytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1];
  return (Number(kibibytes) * 1024) / 1e6;
}
