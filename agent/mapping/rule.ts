export const NAME_PARTS = ['given', 'surname'] as const;
export const LETTER_CASES = ['upper', 'lower'] as const;

/** One way to fill an attribute. Its steps run in the order in which they are listed here. */
export interface Rule {
  /** The name of the one part that it is for. */
  readonly part?: string | undefined;
  readonly when?: string | undefined;
  readonly origin: Origin;
  readonly split?: string | undefined;
  readonly cleanse?: readonly CleansingStep[] | undefined;
  /** Reads each value as a full name, and keeps this much of it. */
  readonly take?: (typeof NAME_PARTS)[number] | undefined;
  readonly lookup?: Lookup | undefined;
  /** A filter, which calls the value `value`. */
  readonly drop?: string | undefined;
  /** Its values are added even if an earlier rule gave some. */
  readonly append?: boolean | undefined;
  readonly place?: string | undefined;
}

export type Origin =
  | { readonly kind: 'constant'; readonly text: string }
  | { readonly kind: 'expression'; readonly text: string }
  | { readonly kind: 'columns'; readonly columns: readonly string[] };

/** Null stands for no value. */
export interface Lookup {
  readonly table: Readonly<Record<string, string | null>>;
  /** For a value that the table lacks. If undefined, such a value stays as it is. */
  readonly otherwise?: string | null | undefined;
}

export type CleansingStep = { readonly when?: string | undefined } & (
  | { readonly kind: 'replace'; readonly pattern: string; readonly with: string }
  | { readonly kind: 'keep'; readonly pattern: string }
  | { readonly kind: 'set'; readonly text: string }
  | { readonly kind: 'case'; readonly to: (typeof LETTER_CASES)[number] }
);
