import { isSameName } from '../../../../core/tables/columns.js';
import type { AttributeType } from '../../../../core/values/entity-type.js';
import type { ColumnSource, Side } from '../../../model/column-source.js';
import type { Choices } from '../choices.js';
import { columnsIn, otherSide } from '../column-plan.js';
import { isPlaceholder, sourceValues } from '../reading/source-values.js';
import { misplacedRole, roleOf } from './column-role.js';
import { type Header, readHeader } from '../../../../core/headers/header.js';
import { type Role, ROLES } from '../../../../core/headers/roles.js';
import type { Sample, Samples } from './sample.js';
import { Traits } from './traits.js';

/** What one file could give an attribute: a column, a part of one, or several together. */
export interface Field {
  readonly sample: Sample;
  readonly sources: readonly ColumnSource[];
  readonly columns: readonly string[];
  readonly header: Header;
  readonly role: Role | undefined;
  /** From `--type`. */
  readonly chosenType: AttributeType | undefined;
  /** For each sampled row, without blanks and placeholders. */
  readonly rows: readonly (readonly string[])[];
  readonly values: readonly string[];
  readonly traits: Traits;
}

export interface Match extends Readonly<Record<Side, Field>> {
  /** From `--map`. */
  readonly isForced: boolean;
}

/** A field for each usable column, in an order that does not depend on the file's. */
export function columnFields(samples: Samples, side: Side, choices: Choices): Field[] {
  const sample = samples[side];
  const claimed = ({ header }: Sample): Set<Role> =>
    new Set(header.flatMap((name) => readHeader(name).role ?? []));

  const columns = [...new Set(sample.header)].filter((column) => choices.isUsable(side, column));
  const plain = columns.map((column) => fieldOf(sample, [column], readHeader(column), undefined));
  const surroundings = {
    own: claimed(sample),
    other: claimed(samples[otherSide(side)]),
    misplaced: new Set(plain.flatMap(({ header, traits }) => misplacedRole(header, traits) ?? [])),
  };
  const fields = plain.map((field): Field => {
    const chosenType = choices.types.findLast((choice) =>
      field.columns.some((column) => isSameName(choice.column, column)),
    )?.type;
    const role = roleOf(field.header, field.traits, surroundings);
    const isOverruled = role !== undefined && chosenType !== undefined && ROLES[role].type !== chosenType;
    return { ...field, chosenType, role: isOverruled ? undefined : role };
  });
  return fields.sort((one, other) => compareText(sortKey(one), sortKey(other)));
}

export function fieldOf(
  sample: Sample,
  sources: readonly ColumnSource[],
  header: Header,
  role: Role | undefined,
): Field {
  const type = role === undefined ? 'text' : ROLES[role].type;
  const readers = sources.map((source) => sourceValues(source, sample.header, type));
  const rows = sample.rows.map((cells) =>
    readers.flatMap((read) => read(cells)).filter((value) => !isPlaceholder(value)),
  );
  const values = rows.flat();
  const columns = columnsIn(sources);
  return {
    sample,
    sources,
    columns,
    header,
    role,
    chosenType: undefined,
    rows,
    values,
    traits: new Traits(values),
  };
}

/** The field with the values of others too. */
export function withValuesOf(field: Field, others: readonly Field[]): Field {
  if (others.length === 0) {
    return field;
  }
  const all = [field, ...others];
  const chosenType = all.find((own) => own.chosenType !== undefined)?.chosenType;
  return {
    ...fieldOf(
      field.sample,
      all.flatMap(({ sources }) => sources),
      field.header,
      field.role,
    ),
    chosenType,
  };
}

export function typeOfField({ chosenType, role }: Field): AttributeType | undefined {
  return chosenType ?? (role === undefined ? undefined : ROLES[role].type);
}

export function compareText(one: string, other: string): number {
  return Number(one > other) - Number(one < other);
}

function sortKey({ header, values }: Field): string {
  return header.isAnonymous ? `~${values.slice(0, 20).join(' ')}` : header.key;
}
