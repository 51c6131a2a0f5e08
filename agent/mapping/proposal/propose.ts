import type { Static } from 'typebox';
import { BUILT_IN_ENTITIES } from '../../../core/entities/built-in.js';
import type { WrittenEntities } from '../../../core/entities/written-entities.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import { normaliseText } from '../../../core/values/text.js';
import { USUAL_POLL_SECONDS } from '../dataset.js';
import { findTable, problemWithKey, type SourceTable } from '../source-table.js';
import type { WrittenDataset, WrittenMapping } from '../written/dataset-schema.js';
import { Draft } from './draft.js';
import { ownAttributes } from './own-entity.js';
import { type SampledField, sampleFields } from './sample.js';

const OF_ORGANISATIONS = /compan|organi[sz]ation|\borgs?\b|business|firm|supplier|vendor|charit|employer/;
const OF_PEOPLE =
  /people|person|customer|patient|client|member|employee|student|contact|resident|citizen|user|staff/;

export interface Proposal {
  readonly name: string;
  readonly written: WrittenDataset;
  /** Set if the table needs an entity type of its own. */
  readonly entities?: Static<typeof WrittenEntities>;
  /** What the administrator should know or decide. They quote no value. */
  readonly notes: string[];
}

export interface ProposalOptions {
  readonly entity?: string | undefined;
  readonly key?: readonly string[] | undefined;
}

interface Mapped {
  readonly entity: string;
  readonly attributes: Record<string, WrittenMapping>;
  readonly used: ReadonlySet<SampledField>;
  readonly notes: readonly string[];
  readonly entities?: Static<typeof WrittenEntities>;
}

/** A first mapping for a table. It publishes only the columns that plainly are attributes. */
export async function proposeDataset(
  connection: Connection,
  tableName: string,
  options: ProposalOptions = {},
): Promise<Proposal> {
  const table = await findTable(connection, tableName, '--table names');
  if (!table.columns.some(({ isReadable }) => isReadable)) {
    throw badInput(
      `This role may not read ${table.name}. Grant it SELECT on the table, or on the columns to publish.`,
    );
  }
  const key = chooseKey(table, options.key);
  const fields = await sampleFields(connection, table);
  const name = normaliseText(table.bareName).replaceAll(' ', '_') || 'records';
  const mapped: Mapped =
    options.entity === undefined
      ? (chooseBuiltIn(name, fields) ?? ownEntity(name, fields))
      : askedEntity(options.entity, table, fields);

  const pollReason = reasonToPoll(table);
  const { entity, attributes, entities } = mapped;
  return {
    name,
    written: {
      entity,
      table: table.name,
      key: key.length === 1 ? key.join() : [...key],
      ...(pollReason === undefined ? {} : { pollSeconds: USUAL_POLL_SECONDS }),
      sameNames: false,
      attributes,
    },
    ...(entities === undefined ? {} : { entities }),
    notes: [
      ...mapped.notes,
      ...(pollReason === undefined
        ? []
        : [`${pollReason}, so it is read again every ${USUAL_POLL_SECONDS} seconds.`]),
      ...keyNotes(key, fields, mapped.used),
      ...unpublishedNotes(table, key, fields, mapped.used),
    ],
  };
}

function chooseKey(table: SourceTable, asked: readonly string[] | undefined): readonly string[] {
  const key = asked !== undefined && asked.length > 0 ? asked : table.keys[0];
  if (key === undefined) {
    const remedy = table.hasConstraints
      ? 'Give it one, or publish a view of it and pass --key COLUMN.'
      : 'Pass --key with the column or columns that identify a row.';
    throw badInput(
      `${table.name} has no primary key, and no unique index on columns that are not null. ${remedy}`,
    );
  }
  const problem = problemWithKey(table, key);
  if (problem !== undefined) {
    throw badInput(`--key: ${problem}`);
  }
  return key;
}

function chooseBuiltIn(tableName: string, fields: readonly SampledField[]): Draft | undefined {
  const [person, organisation] = ['person', 'organisation'].map((name) => draftOf(name, fields));
  if (person === undefined || organisation === undefined) {
    return undefined;
  }
  const hasName = person.has('surname') || person.has('given_name');
  const hasPersonalDetail = ['birth_date', 'sex', 'national_id'].some((name) => person.has(name));
  const hasPersonalName = (['surname', 'given-name', 'full-name'] as const).some(
    (role) => person.withRole(role).length > 0,
  );
  const isOrganisation =
    organisation.has('name') && (OF_ORGANISATIONS.test(tableName) || organisation.has('registration_number'));

  if (hasPersonalDetail && person.used.size > 1) {
    return person;
  }
  if (isOrganisation) {
    return organisation;
  }
  if (hasName && (hasPersonalName || OF_PEOPLE.test(tableName))) {
    return person;
  }
  // A product has a manufacturer too, but no address.
  return organisation.withRole('organisation').length > 0 && organisation.used.size > 1
    ? organisation
    : undefined;
}

function draftOf(name: string, fields: readonly SampledField[]): Draft | undefined {
  const entity = BUILT_IN_ENTITIES.get(name);
  return entity === undefined ? undefined : new Draft(entity, fields);
}

function askedEntity(name: string, table: SourceTable, fields: readonly SampledField[]): Mapped {
  const draft = draftOf(name, fields);
  if (draft === undefined) {
    const remedy = suggestion(name, [...BUILT_IN_ENTITIES.keys()]);
    throw badInput(`--entity: "${name}" is not a built-in entity type. ${remedy}`);
  }
  if (draft.used.size === 0) {
    throw badInput(`No column of ${table.name} is plainly an attribute of "${name}". ${RENAME}`);
  }
  return draft;
}

const RENAME = 'Publish a view whose columns have plain names, such as surname or name, and pass --key.';

function ownEntity(tableName: string, fields: readonly SampledField[]): Mapped {
  const own = [...ownAttributes(fields)];
  if (own.length === 0) {
    throw badInput(
      `No column of "${tableName}" plainly names a person, an organisation or a thing. ${RENAME}`,
    );
  }
  const entity = BUILT_IN_ENTITIES.has(tableName) ? `${tableName}_record` : tableName;
  return {
    entity,
    entities: {
      [entity]: { attributes: Object.fromEntries(own.map(([, { name, type }]) => [name, { type }])) },
    },
    attributes: Object.fromEntries(own.map(([{ reference }, { name }]) => [name, reference])),
    used: new Set(own.map(([field]) => field)),
    notes: [
      `The table seems to hold neither people nor organisations, so it has an entity type of its own, "${entity}". ` +
        'Partners need the same type. If that is wrong, pass --entity person or --entity organisation.',
    ],
  };
}

function reasonToPoll({ name, kind, hasConstraints, allowsTriggers }: SourceTable): string | undefined {
  if (!hasConstraints) {
    return `${name} is a ${kind}`;
  }
  return allowsTriggers ? undefined : `This role may not create triggers on ${name}`;
}

function keyNotes(
  key: readonly string[],
  fields: readonly SampledField[],
  used: ReadonlySet<SampledField>,
): string[] {
  return fields
    .filter((field) => key.includes(field.reference) && used.has(field))
    .map(
      ({ reference }) =>
        `"${reference}" is in the key, so its value leaves as the id of each revealed record.`,
    );
}

function unpublishedNotes(
  table: SourceTable,
  key: readonly string[],
  fields: readonly SampledField[],
  used: ReadonlySet<SampledField>,
): string[] {
  const left = table.columns.flatMap((column) => {
    const own = fields.filter((field) => field.column === column);
    if (own.some((field) => used.has(field))) {
      return own.filter((field) => !used.has(field)).map(({ reference }) => reference);
    }
    return key.includes(column.name) ? [] : [column.name];
  });
  return left.length === 0 ? [] : [`Not published: ${left.join(', ')}.`];
}
