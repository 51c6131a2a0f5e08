import { NICKNAME_GROUPS } from './word-lists/nickname-groups.js';

const NO_GROUPS: readonly number[] = [];

const GROUPS_BY_NAME = new Map<string, readonly number[]>();
for (const [group, names] of NICKNAME_GROUPS.entries()) {
  for (const name of names.split(' ')) {
    GROUPS_BY_NAME.set(name, [...nicknameGroupsOf(name), group]);
  }
}

/** Two normalised names are nicknames of each other if they share a group. */
export function nicknameGroupsOf(word: string): readonly number[] {
  return GROUPS_BY_NAME.get(word) ?? NO_GROUPS;
}

/** Knows a few hundred normalised names, most of them English, so a no proves little. */
export function isUsualGivenName(word: string): boolean {
  return GROUPS_BY_NAME.has(word);
}
