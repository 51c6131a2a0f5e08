import { createHash } from 'node:crypto';
import type { MappedAttribute } from '../../agent/mapping/dataset.js';
import type { Person } from '../../core/synthetic/population.js';

/** How many people there are. Each organisation knows about half of them. */
export const DEMO_PEOPLE = 40_000;

/** A made-up organisation, with a table shaped as only its own systems would shape it. */
export interface Organisation {
  readonly name: string;
  readonly database: string;
  readonly createTable: string;
  readonly table: string;
  readonly key: string;
  readonly mapping: Readonly<Partial<Record<keyof Person, Pick<MappedAttribute, 'columns' | 'dateOrder'>>>>;
  readonly knows: (person: number) => boolean;
  /** The table's columns, in order, with '' for null. */
  readonly rowOf: (person: Person, number: number) => string[];
}

export const ORGANISATIONS: readonly Organisation[] = [
  {
    name: 'Northfield Clinic',
    database: 'clinic',
    createTable: `CREATE TABLE patients (
      patient_no integer PRIMARY KEY, first_name text, last_name text, dob date, sex char(1),
      address text, town text, zip text, telephone text)`,
    table: 'patients',
    key: 'patient_no',
    mapping: {
      given_name: { columns: ['first_name'] },
      surname: { columns: ['last_name'] },
      birth_date: { columns: ['dob'] },
      sex: { columns: ['sex'] },
      street: { columns: ['address'] },
      city: { columns: ['town'] },
      postcode: { columns: ['zip'] },
      phone: { columns: ['telephone'] },
    },
    knows: (person) => person % 4 < 2,
    rowOf: (person, number) => [
      String(100_000 + number),
      ...[person.given_name, person.surname, person.birth_date, person.sex],
      ...[person.street, person.city, person.postcode, person.phone],
    ],
  },
  {
    name: 'Harbour Bank',
    database: 'bank',
    createTable: `CREATE SCHEMA crm; CREATE TABLE crm."Customer" (
      "CustomerId" uuid PRIMARY KEY, "Surname" text, "Forename" text, "BirthDate" text,
      "Street" text, "PostCode" text, "Phones" text[])`,
    table: 'crm."Customer"',
    key: 'CustomerId',
    mapping: {
      given_name: { columns: ['Forename'] },
      surname: { columns: ['Surname'] },
      birth_date: { columns: ['BirthDate'], dateOrder: 'dmy' },
      street: { columns: ['Street'] },
      postcode: { columns: ['PostCode'] },
      phone: { columns: ['Phones'] },
    },
    knows: (person) => person % 2 === 0,
    rowOf: (person, number) => [
      createHash('sha256').update(String(number)).digest('hex').slice(0, 32),
      ...[person.surname.toUpperCase(), person.given_name.toUpperCase()],
      person.birth_date.split('-').reverse().join('/'),
      ...[person.street.toUpperCase(), person.postcode],
      `{${person.phone.replace(/^(\d+)-(.*)$/, '"($1) $2"')}}`,
    ],
  },
  {
    name: 'County Licensing',
    database: 'licensing',
    createTable: `CREATE TABLE licence_holders (
      licence text PRIMARY KEY, family_name text, given_names text, born integer, gender text, city text)`,
    table: 'licence_holders',
    key: 'licence',
    mapping: {
      given_name: { columns: ['given_names'] },
      surname: { columns: ['family_name'] },
      birth_date: { columns: ['born'] },
      sex: { columns: ['gender'] },
      city: { columns: ['city'] },
    },
    knows: (person) => person % 4 === 0 || person % 4 === 3,
    rowOf: (person, number) => [
      `L-${String(number).padStart(6, '0')}`,
      ...[person.surname, person.given_name, person.birth_date.replaceAll('-', '')],
      ...[person.sex.toLowerCase(), person.city],
    ],
  },
];
