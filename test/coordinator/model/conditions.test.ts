import { describe, expect, it } from 'vitest';
import { askInMemory } from '../../guarantee/ask-in-memory.js';
import { MemorySite } from '../../guarantee/memory-session.js';
import { Dice } from '../../support/dice.js';

const NAMES = ['first', 'second'];

/** "john,-" has john in the first attribute, and lacks the second. */
function valuesOf(record: string) {
  const cells = record.split(',').map((cell) => (cell === '-' ? [] : [cell]));
  return Object.fromEntries(NAMES.map((name, index) => [name, cells[index]]));
}

/** Whether every strategy reports the row, under a model whose only evidence is this condition. */
async function holds(condition: object, enquiry: string, row: string) {
  const model = {
    version: 1,
    attributes: Object.fromEntries(NAMES.map((name) => [name, { type: 'text' }])),
    prior: 0.1,
    thresholds: { match: 0.9, possible: 0.5 },
    comparisons: [
      {
        name: 'names',
        attributes: NAMES,
        levels: [
          { label: 'holds', ...condition, m: 0.9, u: 0.01 },
          { label: 'fails', m: 0.1, u: 0.99 },
        ],
      },
    ],
  };
  const table = { attributes: NAMES, rows: [{ id: 'row', values: valuesOf(row) }] };
  const site = new MemorySite(table, new Dice('conditions'));
  const { seenBy } = await askInMemory(model, table, [valuesOf(enquiry)], () => site.open());
  return seenBy.auto.revealed.has('row');
}

describe('swapped attributes', () => {
  it.each([
    ['john,doe', 'doe,john', true],
    ['john,doe', '-,john', true],
    ['john,doe', 'doe,-', true],
    ['john,-', 'doe,john', true],
    ['-,doe', 'doe,john', true],
    ['john,doe', 'john,doe', false],
    ['john,doe', 'roe,john', false],
    ['john,doe', 'doe,jon', false],
    ['john,doe', 'john,-', false],
    ['john,-', 'doe,-', false],
    ['john,doe', '-,-', false],
  ])('of %s and %s agree: %s', async (enquiry, row, expected) => {
    expect(await holds({ comparator: 'exact', swapped: NAMES }, enquiry, row)).toBe(expected);
  });

  it("are compared by the level's comparator", async () => {
    expect(await holds({ comparator: 'edit-distance', max: 1, swapped: NAMES }, 'john,doe', 'doe,jon')).toBe(
      true,
    );
  });
});

describe('several attributes', () => {
  it.each([
    ['john,john', 'john,john', true],
    ['john,john', 'john,-', true],
    ['john,-', '-,john', true],
    ['john,jonny', 'john,john', false],
    ['john,john', 'john,jonny', false],
    ['john,jonny', 'john,jonny', false],
    ['john,john', '-,-', false],
    ['-,-', '-,-', false],
  ])('of %s and %s hold one value: %s', async (enquiry, row, expected) => {
    expect(await holds({ oneValue: NAMES }, enquiry, row)).toBe(expected);
  });
});
