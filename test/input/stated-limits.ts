import { readFileSync } from 'node:fs';

export const PAGE_PATH = 'docs/limits.md';

const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20, MB: 1e6, GB: 1e9, s: 1, min: 60 };
const ROW = /^\| (.+?) +\| +([\d,]+)(?: (\w+))? \| (.+?) +\| (yes|lowered) +\|$/gm;

/** The rows of the page, by what they limit. Sizes are in bytes, and times in seconds. */
export const STATED = new Map(
  Array.from(readFileSync(PAGE_PATH, 'utf8').matchAll(ROW), ([, what, figure, unit, pastIt, tried]) => [
    what,
    { most: Number(figure.replaceAll(',', '')) * (unit === undefined ? 1 : UNITS[unit]), pastIt, tried },
  ]),
);

/** Matches a message that names the limit, with or without commas. */
export function naming(most: number) {
  return new RegExp(String.raw`(?<![\d,])(${most}|${most.toLocaleString('en')})(?!,?\d)`);
}
