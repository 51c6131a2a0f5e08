// An answer has a record as its site spells it, and does not say whether 01/02/1980 is in January.
import { parseDate } from '../../../core/values/date.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { Match } from '../../api/schemas/matches.js';
import { type Description, ownOf, type Spelt } from '../entities/readings.js';

/** The attributes in which the site found the record to have one of the enquiry's values. */
export function exactAttributes({ reasons }: Match): string[] {
  return reasons.flatMap(({ level, attributes }) => (level === 'exact' ? attributes : []));
}

/** Reads such a date if it can be only one day, or agreed exactly with the description's. None is guessed. */
export function withDatesRead(
  entity: EntityType,
  record: Spelt,
  { description, exact }: { readonly description: Description; readonly exact: readonly string[] },
): Spelt {
  const read = (name: string, text: string): string => {
    const days = [...new Set([parseDate(text, 'dmy') ?? [], parseDate(text, 'mdy') ?? []].flat())];
    const agreed = exact.includes(name) ? ownOf(description.normalised, name) : [];
    const [day = text, ...others] = days.length > 1 ? days.filter((one) => agreed.includes(one)) : days;
    return others.length === 0 ? day : text;
  };
  const normalised = Object.entries(record.normalised).map(([name, texts]) => {
    const isDate = entity.attributes.some((one) => one.name === name && one.type === 'date');
    return [name, isDate ? texts.map((text) => read(name, text)) : texts] as const;
  });
  return { ...record, normalised: Object.fromEntries(normalised) };
}
