import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

import { bestAssignment } from '../../../coordinator/link/assignment.js';

const totalGain = (edges) => edges.reduce((total, edge) => total + edge.gain, 0);
const listOf = (length, item) => Array.from({ length }, (_, index) => item(index));

/** Tries every choice for every left node, remembering the best total for each set of right nodes taken. */
function bruteForceGain(edges) {
  let totals = new Map([[0, 0]]);
  for (const left of new Set(edges.map((edge) => edge.left))) {
    const next = new Map(totals);
    for (const { right, gain } of edges.filter((edge) => edge.left === left)) {
      for (const [taken, total] of totals) {
        const extended = taken | (1 << right);
        if (extended !== taken) {
          next.set(extended, Math.max(next.get(extended) ?? 0, total + gain));
        }
      }
    }
    totals = next;
  }
  return Math.max(...totals.values());
}

function graphs(gains) {
  const edge = fc.record({ left: fc.nat(8), right: fc.nat(7), gain: fc.integer(gains) });
  return fc.array(fc.noBias(edge), { maxLength: 45, size: 'max' });
}

describe('bestAssignment', () => {
  it('chooses nothing from nothing', () => {
    expect(bestAssignment([])).toEqual([]);
  });

  it('gives up the best edge for two that gain more together', () => {
    const edges = [
      { left: 0, right: 0, gain: 10, label: 'best' },
      { left: 1, right: 0, gain: 8, label: 'first' },
      { left: 0, right: 1, gain: 7, label: 'second' },
    ];
    expect(bestAssignment(edges).map((edge) => edge.label)).toEqual(['first', 'second']);
  });

  it('leaves nodes unmatched when one edge gains more than two', () => {
    const edges = [
      { left: 0, right: 0, gain: 10 },
      { left: 1, right: 0, gain: 4 },
      { left: 0, right: 1, gain: 5 },
    ];
    expect(bestAssignment(edges)).toEqual([edges[0]]);
  });

  it.each([
    ['often tie', { min: 1, max: 3 }],
    ['are close', { min: 1000, max: 1020 }],
    ['vary widely', { min: 1, max: 1e9 }],
  ])('gains as much as brute force, one to one and in input order, when gains %s', (_, gains) => {
    const property = fc.property(graphs(gains), (edges) => {
      const chosen = bestAssignment(edges);

      expect(totalGain(chosen)).toBe(bruteForceGain(edges));
      expect(new Set(chosen.map((edge) => edge.left)).size).toBe(chosen.length);
      expect(new Set(chosen.map((edge) => edge.right)).size).toBe(chosen.length);
      expect(chosen).toEqual(edges.filter((edge) => chosen.includes(edge)));
      expect(bestAssignment(edges)).toEqual(chosen);
    });
    fc.assert(property, { seed: 2011, numRuns: 500 });
  });

  it('pairs off a chain of 100,000 nodes', () => {
    const edges = listOf(99_999, (index) => ({
      left: Math.ceil(index / 2),
      right: Math.floor(index / 2),
      gain: index % 2 === 0 ? 1e9 - 1 : 1e9,
    }));
    // The even edges are each a little worse, but there is one more of them.
    expect(totalGain(bestAssignment(edges))).toBe(50_000 * (1e9 - 1));
  });

  it('matches every node of a dense component whose gains all tie', () => {
    const edges = listOf(500 * 500, (index) => ({
      left: Math.floor(index / 500),
      right: index % 500,
      gain: 7,
    }));
    expect(bestAssignment(edges)).toHaveLength(500);
  });

  it('pairs like with like when gains are products, as the rearrangement inequality requires', () => {
    const edges = listOf(60, (left) =>
      listOf(60, (right) => ({ left, right, gain: (left + 1) * (right + 1) })),
    ).flat();
    expect(bestAssignment(edges)).toEqual(edges.filter((edge) => edge.left === edge.right));
  });
});
