import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ColumnPacker, unpackColumn } from '../../../core/protocol/column.js';
import { Fetched } from '../../../proto/generated/matchtree/v1/agent.js';

function pack(cells: string[][]) {
  const packer = new ColumnPacker();
  cells.forEach((cell) => packer.add(cell));
  return packer.finish([]);
}

function cellsOf({ rows, owners, references, values }) {
  const cells = Array.from({ length: rows }, () => []);
  owners.forEach((owner, index) => cells[owner].push(values[references[index]]));
  return cells;
}

describe('a fetched column', () => {
  const cells = [['lee'], [], ['kim', 'lee'], ['kim']];
  const fetched = { values: 'lee\nkim\n', codes: [2, 0, 3, 4, 6], counts: [] };

  it('sends each distinct value once, and refers back to it', () => {
    expect(pack(cells)).toEqual(fetched);
    expect(cellsOf(unpackColumn(fetched, false))).toEqual(cells);
  });

  it('carries a count for each value when asked', () => {
    expect(unpackColumn({ ...fetched, counts: [40, 2] }, true).counts).toEqual([40, 2]);
  });

  it('survives the wire with empty cells, several values a cell, and any script', () => {
    const value = fc.string({ unit: fc.constantFrom('a', ' ', 'ж', '𠮷'), minLength: 1, maxLength: 3 });

    const property = fc.property(fc.array(fc.uniqueArray(value, { maxLength: 4 })), (sent) => {
      const received = Fetched.decode(Fetched.encode(pack(sent)).finish());

      expect(cellsOf(unpackColumn(received, false))).toEqual(sent);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it.each([
    ['more new values than were sent', { codes: [2, 2] }, false, 'a value that was not sent'],
    ['a reference to a value not yet used', { codes: [4] }, false, 'a value that was not sent'],
    ['a code with no reference', { codes: [1, 2] }, false, 'a value that was not sent'],
    ['a value without its line feed', { values: 'lee' }, false, 'a value that was not sent'],
    ['an unfinished cell', { codes: [3] }, false, 'unfinished'],
    ['no counts although asked', {}, true, '1 fetched values came with 0 counts'],
    ['counts although not asked', { counts: [1] }, false, '1 fetched values came with 1 counts'],
  ])('is refused when it has %s', (_, fault, withCounts, problem) => {
    expect(() => unpackColumn({ values: 'lee\n', codes: [2], counts: [], ...fault }, withCounts)).toThrow(
      problem,
    );
  });
});
