import { createHash } from 'node:crypto';
import type { TableRow } from '../../core/tables/table.js';
import type { FileColumns } from './columns.js';

/** A hash of what linking reads from a file: its ids, and its attributes' cells, in order. */
export class ContentDigest {
  private readonly hash = createHash('sha256');
  private readonly columns: readonly number[];

  constructor({ id, attributes }: FileColumns) {
    this.columns = [...(id === undefined ? [] : [id]), ...attributes.flatMap(({ columns }) => columns)];
  }

  add({ cells }: TableRow): void {
    this.hash.update(JSON.stringify(this.columns.map((column) => cells[column])));
  }

  finish(): string {
    return this.hash.digest('hex');
  }
}
