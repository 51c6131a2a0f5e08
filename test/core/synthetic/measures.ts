import { expect } from 'vitest';

export const listOf = (length, item) => Array.from({ length }, (_, index) => item(index));

export const shareOf = (items, holds) => items.filter(holds).length / items.length;

/** The items that share each key, largest group first. */
export function groupsOf(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return [...groups.values()].sort((first, second) => second.length - first.length);
}

export function expectAbout(actual, expected, relativeTolerance = 0.15) {
  expect(actual).toBeGreaterThan(expected * (1 - relativeTolerance));
  expect(actual).toBeLessThan(expected * (1 + relativeTolerance));
}

export function isCalendarDate(text) {
  const date = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().slice(0, 10) === text;
}

/** Whether one change, drop, insertion or swap of neighbours turns one text into the other. */
export function isOneEditApart(firstText, secondText) {
  let first = firstText.toLowerCase();
  let second = secondText.toLowerCase();
  if (first === second) {
    return false;
  }
  while (first[0] === second[0]) {
    first = first.slice(1);
    second = second.slice(1);
  }
  return (
    first.slice(1) === second.slice(1) ||
    first.slice(1) === second ||
    first === second.slice(1) ||
    first === second.charAt(1) + second.charAt(0) + second.slice(2)
  );
}
