import { createHash } from 'node:crypto';
import type { Comparator } from './kinds.js';
import { rememberByIdentity } from './memo.js';

/** Equal for equal comparators, however their settings are ordered, and short whatever tables they hold. */
export const comparatorKey = rememberByIdentity((comparator: Comparator): string =>
  sortedEntries(comparator)
    .filter(([, setting]) => setting !== undefined && setting !== false)
    .map(([name, setting]) => `${name}=${settingKey(comparator, name, setting)}`)
    .join(' '),
);

export const digestOf = rememberByIdentity((table: object): string => {
  const text = JSON.stringify(table, (_, part: unknown) =>
    isObject(part) && !Array.isArray(part) ? Object.fromEntries(sortedEntries(part)) : part,
  );
  return createHash('sha256').update(text).digest('base64url');
});

function settingKey(comparator: Comparator, name: string, setting: unknown): string {
  if (comparator.kind === 'prepared' && name === 'comparator') {
    return `(${comparatorKey(comparator.comparator)})`;
  }
  return isObject(setting) ? digestOf(setting) : String(setting);
}

function isObject(part: unknown): part is object {
  return typeof part === 'object' && part !== null;
}

function sortedEntries(part: object): [string, unknown][] {
  return Object.entries(part).sort(([left], [right]) => (left < right ? -1 : 1));
}
