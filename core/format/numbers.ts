export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function plural(count: number, one: string, several = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : several}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 10_000) {
    return `${formatCount(Math.round(bytes))} B`;
  }
  return bytes < 1_000_000 ? `${(bytes / 1000).toFixed(1)} kB` : `${(bytes / 1_000_000).toFixed(2)} MB`;
}

export function formatPercent(share: number): string {
  const percent = share * 100;
  return `${percent.toFixed(percent < 1 ? 2 : 1)} %`;
}

/** With its sign, unless it rounds to nothing. */
export function formatBits(bits: number): string {
  const size = Math.abs(bits).toFixed(1);
  return Number(size) === 0 ? size : `${bits < 0 ? '−' : '+'}${size}`;
}
