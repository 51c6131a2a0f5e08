import type { EntityType } from '../values/entity-type.js';

const CONTACT: EntityType['attributes'] = [
  { name: 'street', type: 'address' },
  { name: 'city', type: 'text' },
  { name: 'postcode', type: 'postcode' },
  { name: 'phone', type: 'phone' },
  { name: 'email', type: 'email' },
];

const PERSON: EntityType = {
  name: 'person',
  attributes: [
    { name: 'given_name', type: 'given-name' },
    { name: 'surname', type: 'surname' },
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

const ORGANISATION: EntityType = {
  name: 'organisation',
  attributes: [
    { name: 'name', type: 'organisation' },
    ...CONTACT,
    { name: 'country', type: 'category' },
    { name: 'registration_number', type: 'code' },
  ],
};

export const BUILT_IN_ENTITIES: ReadonlyMap<string, EntityType> = new Map(
  [PERSON, ORGANISATION].map((entity) => [entity.name, entity]),
);
