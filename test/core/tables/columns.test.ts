import { describe, expect, it } from 'vitest';
import { findColumn } from '../../../core/tables/columns.js';
import { openTable } from '../../../core/tables/open-table.js';
import { fileOf } from './sample-files.js';

describe('findColumn', () => {
  it.each([
    ['prefers the exact name', 'ID,id', 'id', 1],
    ['ignores case, surrounding space and the kind of word break', 'id,Given Name', ' given_name', 1],
    ['takes a hyphen for an underscore', 'birth-date,id', 'birth_date', 0],
    ['finds nothing when two columns are equally near', 'ID,Id', 'id', undefined],
    ['does not take _id for id', '_id,name', 'id', undefined],
  ])('%s', async (_, header, name, expected) => {
    expect(findColumn(await openTable(fileOf(header)), name)).toBe(expected);
  });
});
