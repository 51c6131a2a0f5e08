import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import type { DateOrder } from '../../../core/values/date.js';
import type { AttributeType, EntityType } from '../../../core/values/entity-type.js';
import { splitFullName } from '../../../core/values/full-name.js';
import type { PropertyValue, Query } from '../../api/schemas/reconciliation.js';
import { readEnquiry, type WrittenEnquiry } from '../../enquiry/read-enquiry.js';

type Given = readonly [attribute: string, text: string];

/** A query as an enquiry. What is wrong with it is found here, before any site is asked. */
export function readQuery(
  entity: EntityType,
  key: string,
  query: Query,
  dateOrder: DateOrder | undefined,
): WrittenEnquiry {
  try {
    checkType(entity, query);
    const written = writtenOf(entity, query);
    readEnquiry(entity, written, { dateOrder });
    return written;
  } catch (error) {
    throw error instanceof MatchtreeError ? badInput(`Query "${key}": ${error.message}`, error) : error;
  }
}

function checkType({ name }: EntityType, { type = [] }: Query): void {
  // OpenRefine sends an empty type if its box is left empty.
  const types = [type].flat().filter((one) => one !== '');
  if (types.length > 0 && !types.includes(name)) {
    throw badInput(`This service has only the type "${name}". Choose that, or no type.`);
  }
}

function writtenOf(entity: EntityType, { query, properties = [] }: Query): WrittenEnquiry {
  if (query === undefined && properties.length === 0) {
    throw badInput('It has neither "query" nor "properties". Give one of them.');
  }
  const given = properties.flatMap(({ pid, v }) => [v].flat().map((one): Given => [pid, textOf(pid, one)]));
  const known = given.filter(isFilled);
  const named = nameParts(entity, query ?? '', new Set(known.map(([attribute]) => attribute)));

  const values = new Map<string, string[]>();
  for (const [attribute, text] of [...named.filter(isFilled), ...known]) {
    values.set(attribute, [...(values.get(attribute) ?? []), text]);
  }
  return Object.fromEntries(values);
}

function isFilled([, text]: Given): boolean {
  return text.trim() !== '';
}

function textOf(attribute: string, value: PropertyValue): string {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw badInput(`Its "${attribute}" is a number too long to be read exactly. Send it as text.`);
  }
  return typeof value === 'object' ? (value.name ?? value.id) : String(value);
}

function nameParts(entity: EntityType, name: string, known: ReadonlySet<string>): Given[] {
  const own = entity.attributes.filter(({ from }) => from === undefined);
  const ofType = (type: AttributeType): string | undefined => own.find((one) => one.type === type)?.name;
  const [givenName, surname] = [ofType('given-name'), ofType('surname')];

  if (givenName === undefined || surname === undefined) {
    const labelled = /\{([^{}]+)\}/.exec(entity.label ?? '')?.[1];
    const first =
      own.find((one) => one.name === labelled) ?? own.find((one) => one.name === 'name') ?? own[0];
    return first === undefined ? [] : [[first.name, name]];
  }
  const parts = splitFullName(name);
  if ((parts.given === '' || parts.surname === '') && known.has(givenName) !== known.has(surname)) {
    // A column of surnames, beside a property for given names: Lee is then no given name.
    return [[known.has(givenName) ? surname : givenName, parts.given || parts.surname]];
  }
  return [
    [givenName, parts.given],
    [surname, parts.surname],
  ];
}
