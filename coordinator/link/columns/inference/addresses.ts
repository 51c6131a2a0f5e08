import { normaliseText } from '../../../../core/values/text.js';
import { type Field, fieldOf } from './field.js';
import type { Role } from '../../../../core/headers/roles.js';

const PART_ROLES: readonly (Role | undefined)[] = [
  undefined,
  'street',
  'city',
  'region',
  'postcode',
  'country',
];

/** The unpaired fields beside a street that the other file writes into its one column of addresses. */
export function missingParts(street: Field, spare: readonly Field[], whole: Field): Field[] {
  const numbers = spare.filter(
    ({ role, traits }) =>
      role === 'house-number' || ((role === undefined || role === 'code') && traits.mostly('houseNumber')),
  );
  const lacksNumber = street.traits.share('withDigits') < 0.3 && whole.traits.share('withDigits') >= 0.5;
  const number = numbers.find(({ role }) => role === 'house-number') ?? mostWrittenIn(whole, numbers);

  const inStreet = new Set(wordsOf(street));
  const beyondStreet = wordsOf(whole).filter((word) => !inStreet.has(word));
  const others = spare.filter((field) => {
    // Most of the addresses must hold a word of the part, which a chance overlap does not bring about.
    const own = new Set(wordsOf(field));
    const held = beyondStreet.filter((word) => own.has(word)).length / Math.max(1, whole.values.length);
    return (
      field !== number &&
      PART_ROLES.includes(field.role) &&
      (field.role !== undefined || field.traits.mostly('lettered')) &&
      held >= 0.5
    );
  });
  return lacksNumber && number !== undefined ? [number, ...others] : others;
}

/** The parts as one text, in the order in which `whole` writes them. */
export function joinAddress(street: Field, others: readonly Field[], whole: Field): Field {
  const addresses = whole.values.map((value) => normaliseText(value).split(' '));
  const positionOf = (part: Field): number => {
    const own = new Set(wordsOf(part));
    const isNumber = part.role !== 'postcode' && part.traits.mostly('houseNumber');
    const positions = addresses
      .map((words) => words.findIndex((word) => (isNumber ? /^\d/.test(word) : own.has(word))))
      .filter((position) => position !== -1)
      .sort((one, other) => one - other);
    return positions[positions.length >>> 1] ?? (part === street ? 0.5 : Infinity);
  };
  const parts = [street, ...others].map((part) => ({ part, position: positionOf(part) }));
  const join = parts.sort((one, other) => one.position - other.position).flatMap(({ part }) => part.columns);
  return fieldOf(street.sample, [{ join }], street.header, 'street');
}

function mostWrittenIn(whole: Field, numbers: readonly Field[]): Field | undefined {
  const written = wordsOf(whole).filter((word) => /^\d/.test(word));
  const shareOf = (field: Field): number => {
    const own = new Set(wordsOf(field));
    return written.filter((word) => own.has(word)).length / Math.max(1, whole.values.length);
  };
  return numbers
    .filter((field) => shareOf(field) >= 0.4)
    .sort((one, other) => shareOf(other) - shareOf(one))[0];
}

function wordsOf({ values }: Field): string[] {
  return values.flatMap((value) => normaliseText(value).split(' '));
}
