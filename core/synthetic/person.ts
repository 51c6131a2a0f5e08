export const PERSON_ATTRIBUTES = [
  'given_name',
  'surname',
  'birth_date',
  'sex',
  'street',
  'city',
  'postcode',
  'phone',
] as const;

/** Values as an organisation would store them; a missing one is empty. */
export type Person = Readonly<Record<(typeof PERSON_ATTRIBUTES)[number], string>>;
