import { suggestion } from '../../../core/runtime/suggestion.js';
import type { DatasetDefinition } from '../dataset.js';
import { locate } from '../reference.js';
import type { SourceColumn, SourceTable } from '../source-table.js';
import { addTexts, textsAt, valueOf, valuesAt } from './cell-values.js';
import type { Getter } from './entity.js';

/** The setting that reads something, for errors. */
export interface Reader {
  readonly place: string | undefined;
  /** Such as `attribute "surname"`. */
  readonly subject: string;
}

/** Something that a filter or an expression can name. */
export interface Field {
  readonly name: string;
  readonly get: Getter<unknown>;
}

/** Resolves a mapping's names against the live table. It gathers the columns to select, and the problems. */
export class Scope {
  readonly selected: SourceColumn[] = [];
  readonly problems = new Set<string>();
  private readonly elementNames: readonly string[];

  constructor(
    private readonly table: SourceTable,
    dataset: DatasetDefinition,
  ) {
    const parts = dataset.parts ?? [];
    this.elementNames = parts.flatMap(({ each }) => each?.as ?? []);
    for (const { each, place } of parts) {
      if (each !== undefined && this.has(each.as)) {
        this.report(
          place,
          `"${each.as}" is both a column and the element of "each". Rename the element with "as".`,
        );
      }
    }
  }

  report(place: string | undefined, problem: string): void {
    this.problems.add(place === undefined ? problem : `${place}: ${problem}`);
  }

  has(reference: string): boolean {
    return locate(this.table, reference) !== undefined;
  }

  isArray(reference: string): boolean {
    return locate(this.table, reference)?.column.isArray === true;
  }

  /** Whether it is a column or an element that holds a list, or could. */
  mayBeList(reference: string): boolean {
    const column = locate(this.table, reference)?.column;
    return column === undefined || column.isArray || column.holds === 'json';
  }

  /** The position of a column's cell in a row, if the cell's text is all there is to read. */
  plainCell(reference: string, reader: Reader): number | undefined {
    const column = locate(this.table, reference)?.column;
    return column === undefined || column.holds === 'json' ? undefined : this.select(column, reader);
  }

  /** The column or element in which a reference starts. */
  field(reference: string, reader: Reader): Field | undefined {
    const column = locate(this.table, reference)?.column;
    if (column !== undefined) {
      const position = this.select(column, reader);
      return {
        name: column.name,
        get: ({ row, values }) => (values[position] ??= valueOf(column, row[position])),
      };
    }
    const [name = ''] = reference.split('.');
    return this.elementNames.includes(name)
      ? { name, get: ({ part, element }) => (part?.each?.as === name ? element : undefined) }
      : undefined;
  }

  values(reference: string, reader: Reader): Getter<unknown[]> {
    const field = this.field(reference, reader);
    if (field === undefined) {
      this.reportUnknown(reference, reader);
      return () => [];
    }
    const path = reference.slice(field.name.length).split('.').slice(1);
    return (entity) => valuesAt(field.get(entity), path);
  }

  texts(reference: string, reader: Reader): Getter<string[]> {
    const position = this.plainCell(reference, reader);
    if (position !== undefined) {
      return ({ row }) => addTexts([], row[position]);
    }
    const values = this.values(reference, reader);
    return (entity) => textsAt(values(entity), [], reader.subject);
  }

  /** `others` are further names that the reader could have used. */
  reportUnknown(reference: string, { place, subject }: Reader, others: readonly string[] = []): void {
    const [start = ''] = reference.split('.');
    const outer = this.table.columns.find(({ name }) => name === start);
    if (outer !== undefined && outer.holds !== 'json') {
      this.report(
        place,
        `${subject} reads "${reference}", but column "${start}" is ${outer.type}. Only json and jsonb have paths.`,
      );
      return;
    }
    const known = [...this.table.columns.map(({ name }) => name), ...this.elementNames, ...others];
    const remedy = suggestion(reference, [...new Set(known)]);
    this.report(place, `${subject} reads column "${reference}", which ${this.table.name} lacks. ${remedy}`);
  }

  private select(column: SourceColumn, { place, subject }: Reader): number {
    if (!column.isReadable) {
      this.report(
        place,
        `${subject} reads column "${column.name}", which this role may not. Grant it SELECT on that.`,
      );
    }
    if (!this.selected.includes(column)) {
      this.selected.push(column);
    }
    // The key comes first.
    return this.selected.indexOf(column) + 1;
  }
}
