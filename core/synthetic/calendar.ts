import type { Random } from './random.js';

/** Ages are as of the end of this year, so that a seed gives the same people whenever it is run. */
export const REFERENCE_YEAR = 2024;

const EARLIEST_YEAR = 1900;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** `-MM-DD`, for each day. */
const COMMON_YEAR_DAYS = MONTH_LENGTHS.flatMap((length, month) =>
  Array.from({ length }, (_, day) => `-${twoDigits(month + 1)}-${twoDigits(day + 1)}`),
);
const LEAP_YEAR_DAYS = [...COMMON_YEAR_DAYS, '-02-29'];

export function drawBirthDate(age: number, random: Random): string {
  const year = REFERENCE_YEAR - age;
  return String(year) + random.pick(daysOf(year));
}

export function ageOf(birthDate: string): number {
  return REFERENCE_YEAR - Number(birthDate.slice(0, 4));
}

/** Whether a form that checks its dates would accept this `YYYY-MM-DD`. */
export function isPossibleBirthDate(date: string): boolean {
  const year = Number(date.slice(0, 4));
  return year >= EARLIEST_YEAR && year <= REFERENCE_YEAR && daysOf(year).includes(date.slice(4));
}

function daysOf(year: number): readonly string[] {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeap ? LEAP_YEAR_DAYS : COMMON_YEAR_DAYS;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
