import type { EntityType } from '../values/entity-type.js';

const CONTACT: EntityType['attributes'] = [
  { name: 'street', type: 'address', repeated: true },
  { name: 'city', type: 'text', repeated: true },
  { name: 'postcode', type: 'postcode', repeated: true },
  { name: 'phone', type: 'phone', repeated: true },
  { name: 'email', type: 'email', repeated: true },
];

export const PERSON: EntityType = {
  name: 'person',
  label: '{given_name} {surname}[, born {birth_date}]',
  attributes: [
    { name: 'given_name', type: 'given-name', repeated: true },
    { name: 'surname', type: 'surname', repeated: true },
    { name: 'birth_date', type: 'date' },
    {
      name: 'sex',
      type: 'category',
      prepare: [{ replace: { male: 'm', man: 'm', female: 'f', woman: 'f' } }],
    },
    ...CONTACT,
    { name: 'national_id', type: 'code' },
  ],
};

export const ORGANISATION: EntityType = {
  name: 'organisation',
  label: '{name}[, {city}]',
  attributes: [
    { name: 'name', type: 'organisation', repeated: true },
    ...CONTACT,
    { name: 'country', type: 'category' },
    { name: 'registration_number', type: 'code' },
  ],
};

export const LABELLED_BUILT_IN_ENTITIES: ReadonlyMap<string, EntityType> = new Map(
  [PERSON, ORGANISATION].map((entity) => [entity.name, entity]),
);

/** As a model holds them. Its file has no place for a label, so one would be lost in saving. */
export const BUILT_IN_ENTITIES: ReadonlyMap<string, EntityType> = new Map(
  [PERSON, ORGANISATION].map(({ name, attributes }) => [name, { name, attributes }]),
);
