import { describe, expect, it } from 'vitest';
import { Dice } from '../support/dice.js';
import { askInMemory } from './ask-in-memory.js';
import { MemorySite } from './memory-session.js';

const ROWS = 70_000;

const comparisonOf = (attribute: string) => ({
  name: attribute,
  attribute,
  termFrequency: true,
  levels: [
    { label: 'same', comparator: 'exact', m: 0.5, u: 0.01 },
    { label: 'different', m: 0.5, u: 1 },
  ],
});

// The prior odds are 1 : 7000. A surname that n rows hold multiplies them by 35,000 / n, so with no city it
// gives odds of 5 / n: a match for one row, possible for up to five, and a non-match for more.
const MODEL = {
  version: 1,
  attributes: { surname: { type: 'text' }, city: { type: 'text' } },
  matcher: 'fellegi-sunter',
  prior: 1 / 7001,
  thresholds: { match: 0.8, possible: 0.5 },
  comparisons: [comparisonOf('surname'), comparisonOf('city')],
};

function tableWith(planted: Record<string, number[]>) {
  const rows = Array.from({ length: ROWS }, (_, index) => ({
    id: String(index),
    values: { surname: ['smith'], city: [index % 1000 === 0 ? 'ely' : 'york'] },
  }));
  for (const [surname, positions] of Object.entries(planted)) {
    positions.forEach((position) => rows[position].values.surname.push(surname));
  }
  return { attributes: ['surname', 'city'], rows };
}

describe('a table of several pages', () => {
  it('has its term frequencies counted over all of them', async () => {
    const table = tableWith({
      last: [69_999],
      spread: [0, 32_767, 32_768, 65_535, 65_536],
      deceptive: [1, 66_000, 66_001, 66_002, 66_003, 66_004],
      early: [1, 2, 3],
    });
    const enquiries = [
      { surname: ['last'] },
      { surname: ['spread'] },
      { surname: ['deceptive'] },
      // For row 1, "deceptive" is the rarer of its two values until the last page.
      { surname: ['deceptive', 'early'] },
      { surname: ['deceptive'], city: ['ely'] },
    ];
    const site = new MemorySite(table, new Dice('pages'));

    const { expected, seenBy } = await askInMemory(MODEL, table, enquiries, () => site.open(table.rows));

    expect(expected.map((rows) => rows.map(({ id, decision }) => `${id} ${decision}`))).toEqual([
      ['69999 match'],
      ['0 possible', '32767 possible', '32768 possible', '65535 possible', '65536 possible'],
      [],
      ['1 possible', '2 possible', '3 possible'],
      ['66000 match'],
    ]);
    expect(seenBy.full.scans).toBeGreaterThan(1);
    expect(seenBy.attributes.scans).toBeGreaterThan(1);
  });
});
