import { at } from '../../../../core/collections/at.js';
import { decodeEntities } from '../../../../core/tables/html-entities.js';
import { valuesIn } from '../../../../core/tables/table.js';
import { monthOf } from '../../../../core/values/date.js';
import type { AttributeType } from '../../../../core/values/entity-type.js';
import { splitFullName } from '../../../../core/values/full-name.js';
import { normalise } from '../../../../core/values/normalise.js';
import type { ColumnSource } from '../../../model/column-source.js';
import { columnsIn } from '../column-plan.js';

/** A data frame turns a column of whole numbers with gaps into floats. */
const WHOLE_FLOAT = /^\d+[.,]0$/;
const COMMA_COORDINATES = /^([-+]?\d+),(\d+)(?: ?[;,] ?| +)([-+]?\d+),(\d+)$/;

export type ValuesOfRow = (cells: readonly string[]) => string[];

/** Takes a source's values from a row: decoded, joined or split, and without blanks. */
export function sourceValues(
  source: ColumnSource,
  header: readonly string[],
  type: AttributeType,
): ValuesOfRow {
  const positions = columnsIn([source]).map((column) => header.indexOf(column));
  const first = at(positions, 0);
  const whole: ValuesOfRow = (cells) => cellValues(at(cells, first), type);

  if (typeof source === 'string') {
    return type === 'coordinates'
      ? (cells) => whole(cells).map((value) => value.replace(COMMA_COORDINATES, '$1.$2, $3.$4'))
      : whole;
  }
  if ('join' in source) {
    return (cells) =>
      joinEach(
        positions.map((position) => cellValues(at(cells, position), type)),
        type,
      );
  }
  const part = 'givenNameOf' in source ? 'given' : 'surname';
  return (cells) =>
    whole(cells)
      .filter((name) => !isPlaceholder(name))
      .map((name) => splitFullName(name)[part])
      .filter((name) => name !== '');
}

export function isPlaceholder(value: string): boolean {
  return normalise({ name: 'value', type: 'text' }, value).kind === 'missing';
}

function cellValues(cell: string, type: AttributeType): string[] {
  const values: string[] = [];
  for (const written of valuesIn(cell)) {
    const value = decodeEntities(written).trim();
    if (value !== '') {
      values.push(type !== 'number' && WHOLE_FLOAT.test(value) ? value.slice(0, -2) : value);
    }
  }
  return values;
}

/** Where the cells hold lists, as a person's several addresses do, the first of each go together, and so on. */
function joinEach(lists: readonly (readonly string[])[], type: AttributeType): string[] {
  const length = Math.max(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) => {
    const parts = lists.map((list) => list[index] ?? '').map((part) => (isPlaceholder(part) ? '' : part));
    return join(parts, type);
  }).filter((value) => value !== '');
}

function join(parts: readonly string[], type: AttributeType): string {
  const present = parts.filter((part) => part !== '');
  if (type === 'date') {
    return joinDate(parts);
  }
  if (type === 'coordinates') {
    return present.length < parts.length ? '' : parts.map((part) => part.replace(',', '.')).join(', ');
  }
  return present.join(' ');
}

function joinDate([year = '', month = '', day = '']: readonly string[]): string {
  const isAbsent = (part: string): boolean => /^0*$/.test(part);
  if (year === '' || (isAbsent(year) && isAbsent(month))) {
    return '';
  }
  if (isAbsent(month)) {
    return year;
  }
  const monthText = String(monthOf(month) ?? month).padStart(2, '0');
  if (isAbsent(day)) {
    return `${year}-${monthText}`;
  }
  // A two-digit year goes last, after a month that cannot be taken for the day.
  const monthName = MONTH_ABBREVIATIONS[Number(monthText) - 1];
  return year.length <= 2 && monthName !== undefined
    ? `${day} ${monthName} ${year.padStart(2, '0')}`
    : `${year}-${monthText}-${day.padStart(2, '0')}`;
}

const MONTH_ABBREVIATIONS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
