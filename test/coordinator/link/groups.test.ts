import { describe, expect, it } from 'vitest';
import { groupLinks } from '../../../coordinator/link/groups/group-links.js';
import { groupCandidates } from '../../../coordinator/link/groups/group-candidates.js';

const spelling = (frequency: number, probabilities: Record<string, number>) => ({
  frequency,
  candidates: Object.entries(probabilities).map(([id, probability]) => ({ id, probability })),
});

const groupMatch = (spellings) => groupCandidates(spellings)[0];

describe("a group's likeliest candidate", () => {
  it('prefers what the usual spelling is likely to be over what a rare one is sure to be', () => {
    const match = groupMatch([spelling(1, { rare: 1, usual: 0.5 }), spelling(3, { usual: 0.7 })]);
    expect(match.id).toBe('usual');
    expect(match.probability).toBeCloseTo((0.5 + 3 * 0.7) / 4);
    expect(match.support.map(({ probability }) => probability)).toEqual([0.7, 0.5]);
  });

  it('counts a spelling that has no candidate against the others', () => {
    expect(groupMatch([spelling(9, {}), spelling(1, { stray: 1 })]).probability).toBeCloseTo(0.1);
  });

  it('breaks a tie in the same way whatever the order', () => {
    const spellings = [spelling(2, { b: 0.8 }), spelling(2, { a: 0.8 })];
    expect([groupMatch(spellings).id, groupMatch(spellings.toReversed()).id]).toEqual(['a', 'a']);
  });

  it('has no match for a group that was never seen, or has no spelling', () => {
    expect([groupMatch([spelling(0, { a: 1 })]), groupMatch([])]).toEqual([undefined, undefined]);
  });
});

it("keeps the decision of a group's spellings when rounding puts their mean under its threshold", () => {
  const links = ['1', '2'].map((leftId) => ({
    leftId,
    rightId: 'r',
    decision: 'match',
    probability: 0.8999999,
  }));
  const rows = links.map(({ leftId }) => ({ id: leftId, group: 'g', frequency: 1 }));
  expect(groupLinks(links, { rows, thresholds: { match: 0.9, possible: 0.3 } })).toMatchObject([
    [{ leftId: 'g', rightId: 'r', decision: 'match' }],
  ]);
});
