import type { DatasetDefinition } from '../../agent/mapping/dataset.js';
import { linkAttribute, RELATION_PREFIX, type RelationDefinition } from '../../agent/mapping/relation.js';
import { USUAL_COMPARATORS } from '../../core/comparators/usual.js';
import { ORGANISATION } from '../../core/entities/built-in.js';

/** The database of the organisation that also registers businesses, and who works for them. */
export const REGISTRAR = 'licensing';

/** Few enough for a neighbourhood to be taken in at a glance. */
const STAFF = 5;

/** Each business is named after the first of its staff, who worked at the next business before. */
export const CREATE_EMPLOYERS = `
  CREATE TEMPORARY TABLE staff AS
    SELECT licence, family_name, city, (place / ${STAFF})::integer AS business, (place % ${STAFF})::integer AS rank
    FROM (SELECT *, row_number() OVER (ORDER BY licence) - 1 AS place FROM licence_holders) AS holders;

  CREATE TABLE businesses (business_no integer PRIMARY KEY, name text, city text, registration_number text);
  INSERT INTO businesses
    SELECT business,
           concat_ws(' ', family_name,
             (ARRAY['Haulage', 'Joinery', 'Foods', 'Motors', 'Textiles', 'Roofing', 'Printing'])[1 + business % 7],
             (ARRAY['Ltd', 'LLC', 'Inc'])[1 + business % 3]),
           city, 'B' || (500000 + business)
    FROM staff WHERE rank = 0;

  CREATE TABLE employments (
    id serial PRIMARY KEY, licence text, business_no integer, role text, started date, ended date);
  INSERT INTO employments (licence, business_no, role, started, ended)
    SELECT licence, business, (ARRAY['Director', 'Driver', 'Clerk', 'Engineer', 'Buyer'])[1 + rank % 5],
           date '2015-01-05' + 200 * rank + business % 365, NULL
    FROM staff
    UNION ALL
    SELECT licence, business + 1, 'Manager', date '2009-09-14', date '2014-12-31' FROM staff WHERE rank = 0`;

export const BUSINESSES: DatasetDefinition = {
  name: 'businesses',
  entity: ORGANISATION.name,
  label: ORGANISATION.label,
  table: 'businesses',
  key: 'business_no',
  attributes: ORGANISATION.attributes
    .filter(({ name }) => ['name', 'city', 'registration_number'].includes(name))
    .map((attribute) => ({
      ...attribute,
      columns: [attribute.name],
      indexed: USUAL_COMPARATORS[attribute.type],
    })),
};

export const EMPLOYED_BY: RelationDefinition = {
  name: 'employed-by',
  from: 'people',
  to: BUSINESSES.name,
  directed: true,
  links: {
    name: `${RELATION_PREFIX}employed-by`,
    entity: 'employed-by',
    table: 'employments',
    key: 'id',
    attributes: [
      linkAttribute('from', 'licence'),
      linkAttribute('to', 'business_no'),
      linkAttribute('start', 'started'),
      linkAttribute('end', 'ended'),
      linkAttribute('role', 'role'),
    ],
  },
};
