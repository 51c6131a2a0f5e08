import { describe, expect, it } from 'vitest';
import { LinkSampler } from '../../../../coordinator/link/page/link-sampler.js';

const linksWeighing = (weights: number[]) =>
  weights.map((weight, index) => ({
    leftId: `a${index}`,
    rightId: `b${index}`,
    decision: weight >= 14.5 ? 'match' : 'possible',
    weight,
  }));

function samplerOf(links) {
  const sampler = new LinkSampler();
  links.forEach((link) => sampler.add(link));
  return sampler;
}

/** Every quarter of a bit from 10 to 59.75, ten times over. */
const many = linksWeighing(Array.from({ length: 2000 }, (_, index) => 10 + ((index * 37) % 200) / 4));

describe('the link sampler', () => {
  it('counts links by whole bits and by decision', () => {
    expect(samplerOf(linksWeighing([14.9, 15, -0.5, 14, 14.5])).histogram()).toEqual([
      { bits: -1, decision: 'possible', links: 1 },
      { bits: 14, decision: 'possible', links: 1 },
      { bits: 14, decision: 'match', links: 2 },
      { bits: 15, decision: 'match', links: 1 },
    ]);
  });

  it('keeps both extremes and the nearest to the threshold, and leaves no wide gap', () => {
    const weights = samplerOf(many)
      .samples()
      .map((link) => link.weight);

    expect(weights).toHaveLength(18);
    expect(weights.at(0)).toBe(59.75);
    expect(weights.slice(-9)).toEqual([15.25, 15, 14.75, 14.5, 14.25, 14, 13.75, 13.5, 10]);
    expect(Math.max(...weights.slice(1).map((weight, index) => weights[index] - weight))).toBeLessThan(7);
  });

  it('chooses the same links in whatever order they come', () => {
    expect(samplerOf(many.toReversed()).samples()).toEqual(samplerOf(many).samples());
  });

  it.each([0, 1, 18])('keeps all of %i links of one weight', (count) => {
    expect(samplerOf(linksWeighing(Array(count).fill(20))).samples()).toHaveLength(count);
  });
});
