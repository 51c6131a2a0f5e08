import type { Enquiry, EnquiryRequest } from '../../../api/schemas/enquiries.js';
import type { Values } from '../../../api/schemas/shapes.js';
import type { EntityType } from '../../../api/schemas/sites.js';

/** What is in the form. */
export interface Draft {
  /** Undefined for the usual one. */
  readonly entity: string | undefined;
  /** As typed, blanks included. Those of another entity type are kept, but not sent. */
  readonly values: Values;
  /** Undefined for all. */
  readonly sites: readonly string[] | undefined;
  readonly purpose: string;
  readonly dateOrder: EnquiryRequest['dateOrder'];
}

export function blankDraft(purpose: string): Draft {
  return { entity: undefined, values: {}, sites: undefined, purpose, dateOrder: undefined };
}

export function draftOf({ entity, values, asked }: Enquiry, purpose: string): Draft {
  return { ...blankDraft(purpose), entity, values, sites: asked };
}

/** Only these attributes, without blanks. */
export function filledValues(values: Values, attributes: EntityType['attributes']): Values {
  const entries = attributes.map(({ name }) => {
    const typed = (values[name] ?? []).map((value) => value.trim());
    return [name, typed.filter((value) => value !== '')] as const;
  });
  return Object.fromEntries(entries.filter(([, filled]) => filled.length > 0));
}

/** Such as 01/02/1980, whose first number may be the day or the month. */
export function needsDateOrder(values: Values, attributes: EntityType['attributes']): boolean {
  const dates = attributes.flatMap(({ name, type }) => (type === 'date' ? (values[name] ?? []) : []));
  return dates.some((date) => /^\s*(0?[1-9]|1[0-2])[\s./-]+(0?[1-9]|1[0-2])[\s./-]+\d/.test(date));
}
