import { describe, expect, it } from 'vitest';
import { nicknameGroupsOf } from '../../../core/values/nicknames.js';

const shareGroup = (one: string, other: string) =>
  nicknameGroupsOf(one).some((group) => nicknameGroupsOf(other).includes(group));

describe('nicknameGroupsOf', () => {
  it.each([
    ['jon', 'john'],
    ['bill', 'william'],
    ['sam', 'samuel'],
    ['sam', 'samantha'],
  ])('joins %s and %s', (one, other) => {
    expect(shareGroup(one, other)).toBe(true);
  });

  it.each([
    ['john', 'jane'],
    ['john', 'jonathan'],
    ['samuel', 'samantha'],
    ['francis', 'frances'],
    ['constructor', 'constructor'],
  ])('does not join %s and %s', (one, other) => {
    expect(shareGroup(one, other)).toBe(false);
  });
});
