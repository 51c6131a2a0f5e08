import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { isSameName } from '../../../core/tables/columns.js';
import type { Table } from '../../../core/tables/table.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import type { AttributeColumns, ColumnSource, Side } from '../../model/column-source.js';
import { checkIgnored, type Choices, spellingIn } from './choices.js';
import {
  bySide,
  type ColumnPair,
  columnsIn,
  type PlannedAttribute,
  SIDES,
  type Tables,
  type Wanted,
} from './column-plan.js';
import { inferAttributes } from './inference/infer.js';

/** Finds a model's attributes. The rows are read only if names and saved columns leave something open. */
export async function findWanted(
  tables: Tables,
  choices: Choices,
  wanted: Wanted,
): Promise<PlannedAttribute[]> {
  const names = wanted.attributes.map(({ name }) => name);
  checkIgnored(tables, choices, names);

  const search = new Search(tables, choices, wanted);
  const found = await search.run();

  const attributes = wanted.attributes.flatMap((attribute) => {
    const origin = originOf(attribute, wanted.attributes);
    const columns = found.get(origin.name);
    if (columns === undefined || choices.ignores(attribute.name)) {
      return [];
    }
    const lacking = SIDES.find((side) => columns[side].length === 0);
    if (lacking !== undefined && wanted.required.includes(attribute.name)) {
      throw missingColumn(tables[lacking], origin.name, lacking);
    }
    const usable = bySide((side) =>
      columns[side].filter((source) => columnsIn([source]).every((column) => choices.isUsable(side, column))),
    );
    return SIDES.every((side) => usable[side].length > 0) ? [{ attribute, columns: usable }] : [];
  });

  if (
    wanted.required.length > 0 &&
    !attributes.some(({ attribute }) => wanted.required.includes(attribute.name))
  ) {
    throw badInput('Every column that the model compares is ignored or is the id. Ignore fewer columns.');
  }
  if (attributes.length === 0) {
    throw badInput(
      `The two files share none of the model's attributes (${names.join(', ')}). ` +
        'Name their columns with --map LEFT_COLUMN~RIGHT_COLUMN.',
    );
  }
  checkTypes(attributes, choices);
  return attributes;
}

class Search {
  private readonly attributes: readonly Attribute[];
  private readonly found = new Map<string, AttributeColumns>();
  private inference: Promise<readonly PlannedAttribute[]> | undefined;

  constructor(
    private readonly tables: Tables,
    private readonly choices: Choices,
    private readonly wanted: Wanted,
  ) {
    this.attributes = wanted.attributes.filter(({ from }) => from === undefined);
  }

  /** A side on which an attribute was not found has no sources. */
  async run(): Promise<ReadonlyMap<string, AttributeColumns>> {
    const mapped = new Map<Attribute, ColumnPair[]>();
    for (const pair of this.choices.pairs) {
      for (const attribute of await this.attributesOf(pair)) {
        mapped.set(attribute, [...(mapped.get(attribute) ?? []), pair]);
      }
    }

    const sought = this.attributes.filter(({ name }) => !this.choices.ignores(name));
    for (const attribute of sought) {
      const pairs = mapped.get(attribute);
      const columns = pairs === undefined ? this.byName(attribute) : await this.byPairs(attribute, pairs);
      this.found.set(attribute.name, columns);
    }
    for (const attribute of sought) {
      await this.complete(attribute);
    }
    return this.found;
  }

  /** Where both columns are named after attributes, as when a file has two of them swapped, LEFT's name decides. */
  private async attributesOf(pair: ColumnPair): Promise<readonly Attribute[]> {
    const savedWith = (sides: readonly Side[]): Attribute[] =>
      this.attributes.filter((attribute) =>
        sides.every((side) => reads(this.saved(attribute, side), pair[side])),
      );
    const namedAfter = (column: string): Attribute[] => {
      const attribute =
        this.attributes.find(({ name }) => name === column) ??
        this.attributes.find(({ name }) => isSameName(name, column));
      return attribute === undefined ? [] : [attribute];
    };
    const known = [
      savedWith(SIDES),
      namedAfter(pair.left),
      namedAfter(pair.right),
      savedWith(['left']),
      savedWith(['right']),
    ].find((attributes) => attributes.length > 0);
    if (known !== undefined || SIDES.some((side) => !this.choices.isUsable(side, pair[side]))) {
      return known ?? [];
    }

    const inferred = (await this.inferred())
      .filter(({ columns }) => SIDES.every((side) => reads(columns[side], pair[side])))
      .flatMap(({ attribute }) => namedAfter(attribute.name));
    if (inferred.length === 0) {
      const names = this.attributes.map(({ name }) => name).join(', ');
      throw badInput(
        `--map ${pair.left}~${pair.right}: neither column has the name of an attribute of the model (${names}). ` +
          'Rename the attribute in the model to one of the two.',
      );
    }
    return inferred;
  }

  private async byPairs(attribute: Attribute, pairs: readonly ColumnPair[]): Promise<AttributeColumns> {
    const mapped = bySide((side) => [...new Set(pairs.map((pair) => pair[side]))]);
    const readsMapped = (columns: AttributeColumns): boolean =>
      SIDES.every((side) => {
        const read = columnsIn(columns[side]);
        return read.length > 0 && read.every((column) => mapped[side].includes(column));
      });

    const saved = bySide((side) => this.saved(attribute, side));
    if (
      readsMapped(saved) &&
      SIDES.every((side) => mapped[side].every((column) => reads(saved[side], column)))
    ) {
      return saved;
    }

    // A pair does not say whether its columns are to be joined or split: their content does.
    const maySplit = attribute.type === 'given-name' || attribute.type === 'surname';
    const mayJoin = pairs.length > 1 && ['date', 'coordinates', 'address'].includes(attribute.type);
    const inferred = maySplit || mayJoin ? await this.inferred() : [];
    const arranged = inferred.find(
      ({ attribute: { type }, columns }) =>
        type === attribute.type &&
        readsMapped(columns) &&
        SIDES.some((side) => columns[side].some((source) => typeof source !== 'string')),
    );
    return arranged?.columns ?? mapped;
  }

  private byName(attribute: Attribute): AttributeColumns {
    return bySide((side) => {
      const saved = this.saved(attribute, side);
      const own = spellingIn(this.tables[side], attribute.name);
      return saved.length > 0 || own === undefined ? saved : [own];
    });
  }

  /** Fills by inference the sides that names left open. */
  private async complete(attribute: Attribute): Promise<void> {
    const known = this.found.get(attribute.name);
    const open = SIDES.filter((side) => known?.[side].length === 0);
    if (known === undefined || open.length === 0 || !open.every((side) => this.hasSpareColumn(side))) {
      return;
    }

    const inferred = await this.inferred();
    const partner =
      inferred.find(({ columns }) =>
        SIDES.some((side) =>
          known[side].some((source) => columns[side].some((other) => isSame(source, other))),
        ),
      ) ??
      inferred.find((candidate) => candidate.attribute.name === attribute.name) ??
      onlyOfItsType(attribute, inferred);
    if (partner === undefined) {
      return;
    }
    const free = (side: Side): ColumnSource[] =>
      partner.columns[side].filter((source) => !this.isTaken(side, source));
    this.found.set(
      attribute.name,
      bySide((side) => (open.includes(side) ? free(side) : known[side])),
    );
  }

  private hasSpareColumn(side: Side): boolean {
    return this.tables[side].columns.some(
      (column) => this.choices.isUsable(side, column) && !this.isTaken(side, column),
    );
  }

  private isTaken(side: Side, source: ColumnSource): boolean {
    return [...this.found.values()].some((columns) => columns[side].some((other) => isSame(source, other)));
  }

  /** The saved sources that this file has, spelt its way. */
  private saved({ name }: Attribute, side: Side): ColumnSource[] {
    const sources = Object.hasOwn(this.wanted.columns, name) ? this.wanted.columns[name]?.[side] : undefined;
    return (sources ?? []).flatMap((source) => respell(source, this.tables[side]) ?? []);
  }

  private inferred(): Promise<readonly PlannedAttribute[]> {
    this.inference ??= inferAttributes(this.tables, this.choices).then(({ attributes }) => attributes);
    return this.inference;
  }
}

/** Inference has no usual name for these types, and a file seldom has two of either. */
function onlyOfItsType(
  { type }: Attribute,
  inferred: readonly PlannedAttribute[],
): PlannedAttribute | undefined {
  const alike = inferred.filter(({ attribute }) => attribute.type === type);
  return (type === 'organisation' || type === 'coordinates') && alike.length === 1 ? alike[0] : undefined;
}

function respell(source: ColumnSource, table: Table): ColumnSource | undefined {
  const written = columnsIn([source]);
  const columns = written.flatMap((column) => spellingIn(table, column) ?? []);
  const [first] = columns;
  if (first === undefined || columns.length < written.length) {
    return undefined;
  }
  if (typeof source === 'string') {
    return first;
  }
  if ('join' in source) {
    return { join: columns };
  }
  return 'givenNameOf' in source ? { givenNameOf: first } : { surnameOf: first };
}

function reads(sources: readonly ColumnSource[], column: string): boolean {
  return columnsIn(sources).includes(column);
}

function isSame(source: ColumnSource, other: ColumnSource): boolean {
  return JSON.stringify(source) === JSON.stringify(other);
}

function originOf(attribute: Attribute, attributes: readonly Attribute[]): Attribute {
  const origin = attributes.find(({ name }) => name === attribute.from);
  const rest = attributes.filter((other) => other !== attribute);
  return origin === undefined ? attribute : originOf(origin, rest);
}

/** A model's weights were made for its types, so `--type` may repeat one and not change it. */
function checkTypes(attributes: readonly PlannedAttribute[], { types }: Choices): void {
  for (const { column, type } of types) {
    const readers = attributes
      .filter(({ columns }) =>
        SIDES.some((side) => columnsIn(columns[side]).some((own) => isSameName(own, column))),
      )
      .map(({ attribute }) => attribute);
    const [first] = readers;
    if (first !== undefined && readers.every((reader) => reader.type !== type)) {
      throw badInput(
        `--type ${column}=${type}: the model reads that column as "${first.name}", of type ${first.type}. ` +
          'Change the type in the model, or leave out --type.',
      );
    }
  }
}

function missingColumn({ path, columns }: Table, attribute: string, side: Side): Error {
  const pair = side === 'left' ? `COLUMN~${attribute}` : `${attribute}~COLUMN`;
  return badInput(
    `${path}: the model compares "${attribute}", but this file has no such column. ` +
      `${suggestion(attribute, columns)} Name it with --map ${pair}, or do without it with --ignore ${attribute}.`,
  );
}
