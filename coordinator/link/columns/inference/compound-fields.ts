import { groupBy } from '../../../../core/collections/group-by.js';
import type { ColumnSource } from '../../../model/column-source.js';
import { type Field, fieldOf, withValuesOf } from './field.js';
import { readHeader, roleOfTerm } from '../../../../core/headers/header.js';
import type { Role } from '../../../../core/headers/roles.js';

/** Enough to show every month and most days, so that content alone can tell the one from the other. */
const ROWS_TO_SHOW_A_CALENDAR = 50;

/** Replaces the columns of a split date, and a latitude and a longitude, by one field for each. */
export function joinParts(fields: readonly Field[]): Field[] {
  const free = fields.filter(({ chosenType }) => chosenType === undefined);
  const dates = partsOf(free, ['year', 'month', 'day']);
  const points = partsOf(free, ['latitude', 'longitude']);
  const joined = [
    ...(dates.length > 0 ? dates : unnamedDate(free)).flatMap(joinedDate),
    ...(points.length > 0 ? points : unnamedPoint(free)).flatMap((parts) =>
      joinedAs(parts, 'coordinates', 'coordinates'),
    ),
  ];
  const taken = joined.flatMap(({ columns }) => columns);
  return [...fields.filter(({ columns }) => !columns.some((column) => taken.includes(column))), ...joined];
}

/** Makes one field of all the phones, one of the emails, and one of a name and its aliases. */
export function gatherValues(fields: readonly Field[]): Field[] {
  const groups = groupBy(fields, (field) => primaryOf(field, fields));
  return [...groups].map(([primary, group]) =>
    withValuesOf(
      primary,
      group.filter((field) => field !== primary),
    ),
  );
}

/** The given name and the surname in a field of full names. */
export function namePartsOf(field: Field): Record<'given' | 'surname', Field> {
  const { header, sample, columns } = field;
  const isOwnName = header.qualifier === '' || (header.role === undefined && field.role === 'full-name');
  const owner = isOwnName ? '' : header.name.replace(/_?(?:full_?)?name$/, '');
  const part = (role: Role, sourceOf: (column: string) => ColumnSource): Field =>
    fieldOf(sample, columns.map(sourceOf), readHeader(`${owner} ${role}`), role);
  return {
    given: part('given-name', (column) => ({ givenNameOf: column })),
    surname: part('surname', (column) => ({ surnameOf: column })),
  };
}

const NAME_ROLES: readonly (Role | undefined)[] = [
  'full-name',
  'organisation',
  'name',
  'surname',
  'given-name',
];
const CONTACT_KINDS =
  /^(?:work|office|business|private|personal|day|daytime|evening|secondary|second|mobile|cell)?$/;

function primaryOf(field: Field, fields: readonly Field[]): Field {
  const { role, header } = field;
  const isContact = (own: Field): boolean =>
    own.header.role === undefined || CONTACT_KINDS.test(own.header.qualifier);
  if ((role === 'phone' || role === 'email') && isContact(field)) {
    return fields.find((other) => other.role === role && isContact(other)) ?? field;
  }

  const names = fields.filter((other) => NAME_ROLES.includes(other.role) && !other.header.isAlias);
  if (header.isAlias && header.qualifier === '') {
    const isBare = header.role === undefined || header.role === 'name';
    const plain = names.filter((other) => other.header.qualifier === '');
    const whole = isBare ? plain.find((other) => NAME_ROLES.slice(0, 3).includes(other.role)) : undefined;
    return plain.find((other) => other.role === role) ?? whole ?? field;
  }
  const stemOf = (own: Field): string => own.header.key.replace(/\d+$/, '');
  const isSibling = (other: Field): boolean => other.role === role && stemOf(other) === stemOf(field);
  return header.isAnonymous ? field : (names.find(isSibling) ?? field);
}

/** Columns belong together if their headers differ only in the part: `birth_year`, `birth_month`, `birth_day`. */
function partsOf(fields: readonly Field[], roles: readonly Role[]): Field[][] {
  const byQualifier = groupBy(fields, (field) => partOf(field).qualifier);
  return [...byQualifier.values()]
    .map((group) => roles.flatMap((role) => group.find((field) => partOf(field).role === role) ?? []))
    .filter((parts) => parts.length === roles.length);
}

function partOf({ header, role, traits }: Field): { role: Role | undefined; qualifier: string } {
  // Beside birth_year and birth_month, birth_day is a day and not a birthday.
  const day = /^(birth|geburts)(?:day|tag)$/.exec(header.key);
  if (day !== null && traits.mostly('day')) {
    return { role: 'day', qualifier: day[1] ?? '' };
  }
  const letter = /^(.*)(?:^|_)([ymd])$/.exec(header.name);
  if (letter !== null && traits.mostly('withDigits')) {
    const roles: Record<string, Role> = { y: 'year', m: 'month', d: 'day' };
    return { role: roles[letter[2] ?? ''], qualifier: letter[1] ?? '' };
  }
  return { role: header.role === role ? role : undefined, qualifier: header.qualifier };
}

function joinedDate(parts: readonly Field[]): Field[] {
  const [year] = parts;
  const qualifier = year === undefined ? '' : partOf(year).qualifier;
  return roleOfTerm(qualifier) === 'birth-date'
    ? joinedAs(parts, 'birth_date', 'birth-date')
    : joinedAs(parts, qualifier === '' || year?.header.role === undefined ? '' : `${qualifier}_date`, 'date');
}

function joinedAs(parts: readonly Field[], name: string, role: Role): Field[] {
  const [first] = parts;
  const join = parts.flatMap(({ columns }) => columns);
  return first === undefined ? [] : [fieldOf(first.sample, [{ join }], readHeader(name), role)];
}

function unnamedDate(fields: readonly Field[]): Field[][] {
  const open = fields.filter(
    ({ role, traits }) => (role === undefined || role === 'year') && traits.count >= ROWS_TO_SHOW_A_CALENDAR,
  );
  const parts = [
    open.filter(({ traits }) => traits.mostly('year')),
    open.filter(
      ({ traits }) => traits.share('month') >= 0.9 && traits.distinct >= 11 && traits.coverage(3) < 0.5,
    ),
    open.filter(
      ({ traits }) => traits.share('day') >= 0.9 && traits.share('month') < 0.6 && traits.distinct >= 20,
    ),
  ];
  return parts.every((candidates) => candidates.length === 1) ? [parts.flat()] : [];
}

/** Without headers, only a value beyond 90 shows which of two columns is the longitude. */
function unnamedPoint(fields: readonly Field[]): Field[][] {
  const degrees = fields.filter(({ role, traits }) => role === undefined && traits.mostly('fineDecimal'));
  const within = (limit: number): Field[] =>
    degrees.filter(({ values }) =>
      values.every((value) => !(Math.abs(Number(value.replace(',', '.'))) > limit)),
    );
  const latitudes = within(90);
  const longitudes = within(180).filter((field) => !latitudes.includes(field));
  return latitudes.length === 1 && longitudes.length === 1 ? [[...latitudes, ...longitudes]] : [];
}
