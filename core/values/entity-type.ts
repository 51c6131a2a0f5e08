export const ATTRIBUTE_TYPES = ['text', 'date'] as const;

/** Fixes how an attribute's values are normalised. */
export type AttributeType = (typeof ATTRIBUTE_TYPES)[number];

export interface Attribute {
  readonly name: string;
  readonly type: AttributeType;
  /** Spellings that stand for no value, in place of the type's usual ones. */
  readonly placeholders?: readonly string[] | undefined;
}

/** The attributes that organisations share. */
export interface EntityType {
  readonly name: string;
  readonly attributes: readonly Attribute[];
}

/** The distinct normalised values of each attribute of a record. A missing attribute has no entry. */
export type NormalisedRecord = ReadonlyMap<string, readonly string[]>;
