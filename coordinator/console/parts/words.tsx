import type { ReactElement } from 'react';

const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function Time({ at }: { readonly at: string }): ReactElement {
  return <time dateTime={at}>{FORMAT.format(new Date(at))}</time>;
}

/** `birth_date` becomes "Birth date". */
export function spoken(name: string): string {
  const words = name.replace(/[_.-]+/g, ' ').replace(/\bid\b/, 'ID');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** It never rounds to a certainty. */
export function formatProbability(probability: number): string {
  if (probability > 0.999 || probability < 0.001) {
    return probability > 0.5 ? '> 99.9 %' : '< 0.1 %';
  }
  return `${(100 * probability).toFixed(1)} %`;
}
