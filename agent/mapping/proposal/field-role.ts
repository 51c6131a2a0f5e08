import { roleOfTerm } from '../../../core/headers/header.js';
import { type Role, ROLES } from '../../../core/headers/roles.js';
import type { AttributeType } from '../../../core/values/entity-type.js';
import { normalise } from '../../../core/values/normalise.js';
import type { SampledField } from './sample.js';

/** Of a sample's values, leaving out placeholders. */
const LEAST_FITTING_SHARE = 0.7;

const HAS_LETTER = /\p{L}/u;
const SHAPES: Readonly<Partial<Record<AttributeType, RegExp>>> = {
  'given-name': HAS_LETTER,
  surname: HAS_LETTER,
  'full-name': HAS_LETTER,
  organisation: HAS_LETTER,
  address: HAS_LETTER,
  text: HAS_LETTER,
  email: /^[^@\s]+@[^@\s]+$/,
  phone: /^\+?\d{6,15}$/,
  postcode: /^.{2,10}$/,
  code: /^.{1,24}$/,
};

/**
 * What the field plainly is: its name says so with nothing else in it, and its values bear that out. So
 * `mother_surname`, `email_verified` and `ssn_hash` have no role.
 */
export function plainRoleOf(field: SampledField): Role | undefined {
  const { header, column } = field;
  const role = header.qualifier === '' ? header.role : roleOfTerm(header.key.replace(/s$/, ''));
  // The name of a user is a login.
  const isLogin = role === 'name' && header.key.includes('user');
  if (role === undefined || isLogin || column.holds === 'boolean') {
    return undefined;
  }
  return fits(field, ROLES[role].type) ? role : undefined;
}

export function fits({ values, column }: SampledField, type: AttributeType): boolean {
  if (column.holds === 'time') {
    return type === 'date';
  }
  const verdicts = values.flatMap((text) => {
    const readings = (['dmy', 'mdy'] as const).map((order) => normalise({ name: '', type }, text, order));
    return readings.some(({ kind }) => kind === 'missing')
      ? []
      : readings.some((reading) => reading.kind === 'value' && (SHAPES[type]?.test(reading.value) ?? true));
  });
  return verdicts.filter(Boolean).length >= LEAST_FITTING_SHARE * verdicts.length;
}
