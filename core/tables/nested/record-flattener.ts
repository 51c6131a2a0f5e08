import { at } from '../../collections/at.js';
import { badInput } from '../../runtime/errors.js';
import { assertColumnCount, assertRowSize } from '../limits.js';
import { BETWEEN_CELL_VALUES, type TableRow } from '../table.js';
import { joinPath, type TreeVisitor } from './tree.js';

export interface FoundColumn {
  readonly name: string;
  /** Its place in the flattened rows, which end after their last value. */
  readonly index: number;
  isFilled: boolean;
}

/** Turns each node at one path into a row, with a column for each path within it. */
export class RecordFlattener implements TreeVisitor {
  recordCount = 0;
  /** The first value that belongs to no record. */
  stray?: { readonly path: string; readonly line: number };

  private readonly columnByName = new Map<string, FoundColumn>();
  private readonly outerPaths: string[] = [];
  private readonly innerPaths: string[] = [];
  private cells: string[] = [];
  private characters = 0;
  private line = 1;

  constructor(
    private readonly path: string,
    private readonly recordPath: string,
    private readonly add: (row: TableRow) => void,
  ) {}

  /** In order of appearance. A null in place of an object or a list is no column of its own. */
  columns(): FoundColumn[] {
    const all = [...this.columnByName.values()];
    return all.filter(
      ({ name, isFilled }) => isFilled || !all.some((other) => other.name.startsWith(`${name}.`)),
    );
  }

  open(name: string, line: number): void {
    const inner = this.innerPaths.at(-1);
    if (inner !== undefined) {
      this.innerPaths.push(joinPath(inner, name));
      return;
    }

    this.line = line;
    const outer = joinPath(this.outerPaths.at(-1) ?? '', name);
    if (outer === this.recordPath) {
      this.innerPaths.push('');
    } else {
      this.outerPaths.push(outer);
    }
  }

  close(value?: string): void {
    const name = this.innerPaths.pop();
    if (name === undefined) {
      const path = this.outerPaths.pop() ?? '';
      if (value) {
        this.stray ??= { path, line: this.line };
      }
    } else if (this.innerPaths.length === 0) {
      this.endRecord(value);
    } else if (value !== undefined) {
      this.addValue(name, value);
    }
  }

  private endRecord(ownValue?: string): void {
    if (ownValue) {
      // An XML element may have attributes for its fields, and text besides.
      const ownName = this.recordPath.split('.').at(-1) ?? '';
      if (ownName === '') {
        throw badInput(
          `${this.path}:${this.line}: this is a lone value, where a record should be. Write each record as an object.`,
        );
      }
      this.addValue(ownName, ownValue);
    }
    this.add({ line: this.line, cells: this.cells });
    this.recordCount += 1;
    this.cells = [];
    this.characters = 0;
  }

  private addValue(name: string, value: string): void {
    const column = this.columnByName.get(name) ?? this.addColumn(name);
    if (value === '') {
      return;
    }
    this.characters += value.length;
    assertRowSize(this.path, this.line, this.characters);

    while (this.cells.length <= column.index) {
      this.cells.push('');
    }
    const earlier = at(this.cells, column.index);
    this.cells[column.index] = earlier === '' ? value : earlier + BETWEEN_CELL_VALUES + value;
    column.isFilled = true;
  }

  private addColumn(name: string): FoundColumn {
    const index = this.columnByName.size;
    assertColumnCount(this.path, this.line, index + 1);
    const column = { name, index, isFilled: false };
    this.columnByName.set(name, column);
    return column;
  }
}
