import { setImmediate } from 'node:timers/promises';
import type { DatasetDefinition, Part } from '../dataset.js';
import type { MappedRecord, MappedRows, SourceRow } from '../source-row.js';
import { AttributeMapper } from './attribute-mapper.js';
import { addTexts } from './cell-values.js';
import type { Condition } from './conditions.js';
import { type Entity, entityOf, type Getter } from './entity.js';
import type { Scope } from './scope.js';
import { Unmappable } from './unmappable.js';

/** Expressions never wait for anything, so without a pause a batch would keep enquiries waiting. */
const LONGEST_TURN_MS = 20;

/** What became of one row. */
export interface RowOutcome {
  readonly records: MappedRecord[];
  readonly fault: string | undefined;
  /** The filter that hid each entity which has no record. */
  readonly hidden: FilterName[];
}

export type FilterName = 'part' | 'dataset' | 'partner';

interface BoundPart {
  readonly applies: Condition;
  readonly elements: Getter<unknown[]> | undefined;
  readonly keys: Getter<string[]> | undefined;
}

/** Turns source rows into records. Making one checks the mapping, and leaves its problems with the scope. */
export class RowMapper {
  private readonly attributes: AttributeMapper;
  private readonly parts: ReadonlyMap<Part | undefined, BoundPart>;
  private readonly filters: readonly (readonly [FilterName, Condition])[];
  private readonly plainCells: readonly (readonly number[])[] | undefined;

  constructor(dataset: DatasetDefinition, scope: Scope, rowFilter: string | undefined) {
    this.attributes = new AttributeMapper(dataset.attributes, scope);
    if (this.attributes.attributes.length === 0) {
      scope.report(
        dataset.places?.table,
        `no column is named like an attribute of "${dataset.entity}". Map some under "attributes".`,
      );
    }
    const { conditions } = this.attributes;
    this.parts = new Map(dataset.parts?.map((part) => [part, this.bindPart(part, scope)]));
    this.filters = [
      ['part', (entity) => this.parts.get(entity.part)?.applies(entity) ?? true],
      [
        'dataset',
        conditions.onEntity(dataset.rows, { place: dataset.places?.rows, subject: 'the filter "rows"' }),
      ],
      [
        'partner',
        conditions.onEntity(rowFilter, {
          place: undefined,
          subject: `the policy's row filter ${rowFilter ?? ''}`,
        }),
      ],
    ];
    const isPlain = dataset.parts === undefined && dataset.rows === undefined && rowFilter === undefined;
    this.plainCells = isPlain ? this.attributes.plainCells() : undefined;
  }

  async mapRows(rows: readonly SourceRow[]): Promise<MappedRows> {
    if (this.plainCells !== undefined) {
      return { records: mapPlainly(rows, this.plainCells), faults: [] };
    }
    const mapped: MappedRows = { records: [], faults: [] };
    let turnEnds = performance.now() + LONGEST_TURN_MS;
    for (const row of rows) {
      const { records, fault } = this.attributes.hasExpressions
        ? await this.mapRow(row)
        : this.mapEntities(row, undefined);
      for (const record of records) {
        mapped.records.push(record);
      }
      if (fault !== undefined) {
        mapped.faults.push({ key: row[0], problem: fault });
      }
      if (performance.now() > turnEnds) {
        await setImmediate();
        turnEnds = performance.now() + LONGEST_TURN_MS;
      }
    }
    return mapped;
  }

  async mapRow(row: SourceRow): Promise<RowOutcome> {
    try {
      const entities = this.entitiesIn(row);
      for (const entity of entities) {
        await this.attributes.evaluateExpressions(entity);
      }
      return this.mapEntities(row, entities);
    } catch (error) {
      return faulty(error);
    }
  }

  private mapEntities(row: SourceRow, prepared: readonly Entity[] | undefined): RowOutcome {
    const outcome: RowOutcome = { records: [], fault: undefined, hidden: [] };
    try {
      for (const entity of prepared ?? this.entitiesIn(row)) {
        const hider = this.hiderOf(entity);
        if (hider === undefined) {
          outcome.records.push({
            key: row[0],
            part: this.partOf(entity),
            texts: this.attributes.map(entity),
          });
        } else {
          outcome.hidden.push(hider);
        }
      }
      const { records } = outcome;
      if (records.length > 1 && new Set(records.map(({ part }) => part)).size < records.length) {
        throw new Unmappable('two elements of "each" have the same "partKey"');
      }
      return outcome;
    } catch (error) {
      return faulty(error);
    }
  }

  private entitiesIn(row: SourceRow): Entity[] {
    const values: unknown[] = [];
    if (this.parts.size === 0) {
      return [entityOf(row, values)];
    }
    return [...this.parts].flatMap(([part, { elements }]) => {
      const whole = entityOf(row, values, part);
      return (
        elements?.(whole).map((element, index) => entityOf(row, values, part, element, index + 1)) ?? [whole]
      );
    });
  }

  private hiderOf(entity: Entity): FilterName | undefined {
    for (const [name, holds] of this.filters) {
      try {
        if (!holds(entity)) {
          return name;
        }
      } catch {
        // It needs an attribute that cannot be mapped. Even a fault would tell of a row that may be forbidden.
        return name;
      }
    }
    return undefined;
  }

  private partOf(entity: Entity): string | undefined {
    const { part, position } = entity;
    if (part?.each === undefined) {
      return part?.name;
    }
    const [key = '', ...others] = this.parts.get(part)?.keys?.(entity) ?? [String(position)];
    if (key === '' || others.length > 0) {
      throw new Unmappable(`element ${position} of "each" needs exactly one "partKey"`);
    }
    // An id is the row's key, # and the part, so a # in the part could make it another row's id.
    const escaped = key.replace(/[%#]/g, encodeURIComponent);
    return part.name === undefined ? escaped : `${part.name}.${escaped}`;
  }

  private bindPart({ name, when, each, place }: Part, scope: Scope): BoundPart {
    const reader = { place, subject: name === undefined ? '"each"' : `part "${name}"` };
    if (each !== undefined && !scope.mayBeList(each.list)) {
      scope.report(
        place,
        `${reader.subject} reads column "${each.list}", which holds no list. Name an array or JSON column.`,
      );
    }
    return {
      applies: this.attributes.conditions.onEntity(when, reader),
      elements: each === undefined ? undefined : scope.values(each.list, reader),
      keys: each?.key === undefined ? undefined : scope.texts(each.key, { place, subject: '"partKey"' }),
    };
  }
}

/** Most datasets need no more than this, for millions of rows. */
function mapPlainly(rows: readonly SourceRow[], cells: readonly (readonly number[])[]): MappedRecord[] {
  const records: MappedRecord[] = [];
  for (const row of rows) {
    const texts: string[][] = [];
    for (const positions of cells) {
      const only = positions.length === 1 ? row[positions[0] ?? 0] : undefined;
      texts.push(typeof only === 'string' ? [only] : gather(row, positions));
    }
    records.push({ key: row[0], part: undefined, texts });
  }
  return records;
}

function gather(row: SourceRow, positions: readonly number[]): string[] {
  const texts: string[] = [];
  for (const position of positions) {
    addTexts(texts, row[position]);
  }
  return texts;
}

/** A row can cause other errors too, such as JSON nested past the stack's depth. Their messages could quote it. */
function faulty(error: unknown): RowOutcome {
  const kind = error instanceof Error ? error.name : 'error';
  const fault = error instanceof Unmappable ? error.message : `its values could not be read (${kind})`;
  return { records: [], fault, hidden: [] };
}
