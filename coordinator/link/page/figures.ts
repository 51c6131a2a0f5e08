const THREE_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });
const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

export function formatRounded(number: number): string {
  return THREE_DIGITS.format(number);
}

export function formatBytes(bytes: number): string {
  const rounded = Number(Math.round(bytes).toPrecision(3));
  const power = Math.max(
    0,
    BYTE_UNITS.findLastIndex((_, index) => rounded >= 1000 ** index),
  );
  return `${formatRounded(rounded / 1000 ** power)}\u00a0${BYTE_UNITS[power] ?? ''}`;
}

/** Never shown as certain, which no weight can make it. */
export function formatProbability(probability: number): string {
  return probability > 0.9999 ? '>\u00a00.9999' : probability.toFixed(4);
}

/** An m or a u, which may be anything from one in a billion to nearly one. */
export function formatChance(chance: number): string {
  return chance < 0.001 ? chance.toExponential(1).replace('-', '−') : Math.min(chance, 0.9999).toFixed(4);
}
