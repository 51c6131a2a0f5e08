import { describe, expect, it } from 'vitest';
import { readCensusFrequencies } from '../../../core/synthetic/frequencies.js';
import { Random } from '../../../core/synthetic/random.js';
import { hasPublicData, publicData } from '../../support/public-data.js';

const DRAWS = 200_000;

describe.skipIf(!hasPublicData)('the published census files', () => {
  it('give the commonest names their published percentages', async () => {
    const frequencies = await readCensusFrequencies(publicData('us-frequencies'));
    const random = new Random(1);
    const percentage = (draw, name) =>
      (100 * Array.from({ length: DRAWS }, () => draw(random)).filter((drawn) => drawn === name).length) /
      DRAWS;

    // Sampling error is at most 0.04.
    expect(Math.abs(percentage(frequencies.surname, 'Smith') - 1.006)).toBeLessThan(0.15);
    expect(Math.abs(percentage(frequencies.femaleName, 'Mary') - 2.629)).toBeLessThan(0.15);
    expect(Math.abs(percentage(frequencies.maleName, 'James') - 3.318)).toBeLessThan(0.15);
  });
});
