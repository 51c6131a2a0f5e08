import type { PreparationStep } from './preparation-step.js';

export const ATTRIBUTE_TYPES = [
  'text',
  'long-text',
  'category',
  'given-name',
  'surname',
  'full-name',
  'organisation',
  'address',
  'postcode',
  'phone',
  'email',
  'code',
  'date',
  'number',
  'volume',
  'coordinates',
] as const;

/** Fixes how an attribute's values are normalised. */
export type AttributeType = (typeof ATTRIBUTE_TYPES)[number];

/** These normalise to words in much the same way, so one may be compared against another. */
export const WORDY_TYPES: readonly AttributeType[] = [
  'text',
  'long-text',
  'category',
  'given-name',
  'surname',
  'full-name',
  'organisation',
  'address',
];

export interface Attribute {
  /** Dotted if the attribute is nested, as in `address.city`. */
  readonly name: string;
  readonly type: AttributeType;
  /** An entity may have several values of it. */
  readonly repeated?: boolean | undefined;
  /** The only values that it may have, as someone wrote them. */
  readonly allowed?: readonly string[] | undefined;
  /** Spellings that stand for no value, in place of the type's usual ones. */
  readonly placeholders?: readonly string[] | undefined;
  /** Another attribute, whose written values this one reads in its own way. */
  readonly from?: string | undefined;
  readonly keepAccents?: boolean | undefined;
  /** For a phone: the ISO 3166 country of a number that is written without a country code. */
  readonly region?: string | undefined;
  /** Done in order, after the type's own normalisation. */
  readonly prepare?: readonly PreparationStep[] | undefined;
}

/** The attributes that organisations share. */
export interface EntityType {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  /** The pattern that names an entity for people, such as `{given_name} {surname}[, {title}]`. */
  readonly label?: string | undefined;
}

/** The distinct normalised values of each attribute of a record. A missing attribute has no entry. */
export type NormalisedRecord = ReadonlyMap<string, readonly string[]>;
