import { ROLES } from '../../../core/headers/roles.js';
import type { Attribute, AttributeType } from '../../../core/values/entity-type.js';
import { fits } from './field-role.js';
import type { SampledField } from './sample.js';

/** These name a thing. Prices, amounts and dates of events are left for the site to add. */
const NAMING_ROLES = [
  'name',
  'title',
  'code',
  'organisation',
  'coordinates',
  'street',
  'city',
  'postcode',
  'country',
];
const SECRET =
  /pass|pwd|secret|token|hash|salt|key|auth|session|otp|pin$|card|iban|account|user|access|security/;
const REFERENCE = /_id$/;

/** An attribute for each field that plainly says what the thing is called or where it is. */
export function ownAttributes(fields: readonly SampledField[]): Map<SampledField, Attribute> {
  const attributes = new Map<SampledField, Attribute>();
  for (const field of fields) {
    const type = typeOf(field);
    const name = field.header.words.join('_');
    const isFree = /^\p{L}/u.test(name) && [...attributes.values()].every((other) => other.name !== name);
    if (type !== undefined && isFree) {
      attributes.set(field, { name, type });
    }
  }
  return attributes;
}

function typeOf(field: SampledField): AttributeType | undefined {
  const { role, key, words } = field.header;
  const isTelling = !SECRET.test(key) && !REFERENCE.test(words.join('_')) && key !== 'id';
  if (role === undefined || !NAMING_ROLES.includes(role) || !isTelling || field.column.holds === 'boolean') {
    return undefined;
  }
  return fits(field, ROLES[role].type) ? ROLES[role].type : undefined;
}
