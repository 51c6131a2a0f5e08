import { describe, expect, it } from 'vitest';
import { isOnMenu } from '../../../core/comparators/comparator.js';
import { packComparator, unpackComparator } from '../../../core/protocol/comparator.js';
import { Comparator, ComparatorKind } from '../../../proto/generated/matchtree/v1/agent.js';
import { EVERY_COMPARATOR } from '../comparators/samples.js';

const bytesOf = (comparator) => Comparator.encode(packComparator(comparator)).finish();

describe('a comparator on the wire', () => {
  it('arrives as it was sent, in at most 11 bytes', () => {
    const menu = EVERY_COMPARATOR.filter(isOnMenu);

    expect(menu.map((one) => unpackComparator(Comparator.decode(bytesOf(one))))).toStrictEqual(menu);
    expect(Math.max(...menu.map((one) => bytesOf(one).length))).toBeLessThanOrEqual(11);
  });

  it('keeps every threshold exactly', () => {
    const all = Array.from({ length: 1000 }, (_, index) => ({
      kind: 'jaro',
      min: Number(`${index + 1}e-3`),
    }));

    expect(all.map((one) => unpackComparator(packComparator(one)))).toEqual(all);
  });

  it('takes 2 bytes if exact, and 4 for a number of edits', () => {
    expect([...bytesOf({ kind: 'exact' })]).toEqual([8, 1]);
    expect([...bytesOf({ kind: 'edit-distance', max: 3 })]).toEqual([8, 2, 16, 3]);
  });

  it('is never one that holds a table or a pattern', () => {
    const others = EVERY_COMPARATOR.filter((one) => !isOnMenu(one));

    expect(new Set(others.map(({ kind }) => kind))).toEqual(
      new Set(['tf-idf', 'nickname', 'prepared', 'unshared', 'word-alignment']),
    );
    others.forEach((one) => expect(() => packComparator(one)).toThrow('not on the menu'));
  });

  it.each([
    ['UNSPECIFIED', {}, "not on this agent's menu"],
    ['EXACT', { kind: 99 }, "kind 99 is not on this agent's menu"],
    ['EXACT', { max: 1 }, 'cannot have 1 as its "max"'],
    ['EDIT_DISTANCE', {}, 'from 1 to 10'],
    ['EDIT_DISTANCE', { max: 11 }, 'from 1 to 10'],
    ['JARO', {}, 'from 0.001 to 1'],
    ['JARO', { min: 1001 }, 'from 0.001 to 1'],
    ['SHARED', { tokens: 1 }, 'from 1 to 1000'],
    ['JACCARD', { min: 500 }, 'token kind 0'],
    ['JACCARD', { min: 500, tokens: 1, wordsAgree: 3 }, 'cannot have 3 as its "wordsAgree"'],
    ['NUMBER', {}, 'above 0'],
    ['NUMBER', { within: 1, decimals: 10 }, 'at most 9 digits'],
    ['NUMBER', { within: 1, decimals: 4e9 }, 'above 0'],
    ['PERCENT', { within: 1001 }, 'up to 1000'],
    ['DAYS', { within: 15, decimals: 1 }, 'a whole number'],
    ['DISTANCE', { within: 20_000_001 }, 'to 20,000 km'],
  ])('is refused as %s with %j', (kind, settings, message) => {
    const wire = {
      ...Comparator.decode(new Uint8Array()),
      kind: ComparatorKind[`COMPARATOR_KIND_${kind}`],
      ...settings,
    };

    expect(() => unpackComparator(wire)).toThrow(message);
  });
});
