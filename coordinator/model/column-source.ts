/** Where a file holds an attribute's values. This is also how a model file writes it. */
export type ColumnSource =
  /** A column's name. */
  | string
  /** One value in several columns: year, month and day; latitude and longitude; or the words of a text. */
  | { readonly join: readonly string[] }
  | { readonly givenNameOf: string }
  | { readonly surnameOf: string };

export type Side = 'left' | 'right';

/** Each source gives the attribute one value, or several if its cell holds several. */
export type AttributeColumns = Readonly<Record<Side, readonly ColumnSource[]>>;
