import type { LedgerLine } from '../../../api/schemas/ledger.js';
import { totalOf } from '../../api/bytes.js';

const DAY_MS = 86_400_000;
/** As many as the palette keeps apart. */
const MOST_COLOURS = 6;

export type Measure = (line: LedgerLine) => number;

export interface Series {
  readonly name: string;
  readonly colour: string;
  readonly lines: readonly LedgerLine[];
}

export const bytesOf: Measure = ({ bytes }) => totalOf(bytes);
export const enquiriesOf: Measure = ({ enquiries }) => enquiries;

export function sum(lines: readonly LedgerLine[], measure: Measure): number {
  return lines.reduce((total, line) => total + measure(line), 0);
}

/** The ledger's days are UTC's. */
export function dayAt(milliseconds: number, daysLater = 0): string {
  return new Date(milliseconds + daysLater * DAY_MS).toISOString().slice(0, 10);
}

/** Both ends count. It is NaN if either is not a day. */
export function countDays(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS + 1;
}

export function daysOf(from: string, to: string): string[] {
  return Array.from({ length: countDays(from, to) }, (_, index) => dayAt(Date.parse(from), index));
}

/** Those with the most bytes come first. Past the palette's end, the rest are taken together. */
export function seriesOf(lines: readonly LedgerLine[], nameOf: (line: LedgerLine) => string): Series[] {
  const groups = [...new Set(lines.map(nameOf))]
    .map((name) => ({ name, lines: lines.filter((line) => nameOf(line) === name) }))
    .sort((left, right) => sum(right.lines, bytesOf) - sum(left.lines, bytesOf));
  const named = groups.slice(0, MOST_COLOURS);
  const rest = groups.slice(MOST_COLOURS);
  // By name, so that a site keeps its colour from one period to another.
  const names = named.map(({ name }) => name).sort();
  const series = named.map((group) => ({ ...group, colour: `var(--series-${names.indexOf(group.name)})` }));
  const others = {
    name: `${rest.length} more`,
    colour: 'var(--edge)',
    lines: rest.flatMap((group) => group.lines),
  };
  return rest.length === 0 ? series : [...series, others];
}

/** Round whole numbers from 0 to `most` or just past it, in at most four steps. */
export function ticksTo(most: number): number[] {
  const least = Math.max(1, most / 4);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(most / step)) + 1 }, (_, index) => index * step);
}

/** For round numbers: "500 kB", "1.5 MB". */
export function formatByteTick(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return bytes === 0 ? '0' : `${bytes / 1000 ** power} ${['B', 'kB', 'MB', 'GB', 'TB'][power] ?? ''}`;
}

export function userOf({ user }: LedgerLine): string {
  return user ?? "The coordinator's checks";
}
