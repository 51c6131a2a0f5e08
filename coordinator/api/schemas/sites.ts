import Type, { type Static } from 'typebox';
import { Count, Moment, Names, Nullable, Word } from './shapes.js';

const Budget = Type.Record(Type.String(), Count, { description: 'What is absent has no limit.' });

export const Dataset = Type.Object(
  {
    name: Type.String(),
    entity: Type.String(),
    available: Type.Boolean(),
    rows: Nullable(Count),
    lastChange: Nullable(Moment),
    asOf: Nullable(Moment, 'If the site polls its source: when it last read it.'),
    hitOnly: Type.Boolean({ description: 'No record is ever revealed.' }),
    mostAlike: Nullable(Count, 'A record is withheld if more rows than this fit the enquiry as well.'),
    byId: Type.Boolean({ description: 'We may ask about a record by its id.' }),
    reread: Type.Boolean({ description: 'We may read again a record that was revealed to us.' }),
    watch: Type.Boolean({ description: 'We may keep standing watches on it.' }),
    relations: Type.Array(
      Type.Object({
        name: Type.String(),
        dataset: Type.String({ description: 'At the other end.' }),
        directed: Type.Boolean(),
        attributes: Names,
      }),
      { description: 'Those that we may follow from its records.' },
    ),
    attributes: Type.Array(
      Type.Object({
        name: Type.String(),
        type: Type.String(),
        access: Word(['none', 'compare', 'read']),
        revealed: Type.Boolean(),
      }),
    ),
  },
  { title: 'Dataset' },
);
export type Dataset = Static<typeof Dataset>;

export const Site = Type.Object(
  {
    name: Type.String(),
    address: Type.String(),
    health: Word(['up', 'down', 'unknown'], '`unknown` while a first answer is awaited.'),
    problem: Nullable(Type.String()),
    checkedAt: Nullable(Moment),
    milliseconds: Nullable(Type.Number(), 'How long it took to describe itself.'),
    certificateExpiresAt: Type.String({
      format: 'date-time',
      description: 'Of ours, or of an authority that it rests on.',
    }),
    warning: Nullable(Type.String()),
    purposeRequired: Type.Boolean(),
    budgets: Type.Object({ enquiriesPerMinute: Nullable(Count), perEnquiry: Budget, perDay: Budget }),
    datasets: Type.Array(Dataset, { description: 'As last described, even if the site is down now.' }),
  },
  { title: 'Site' },
);
export type Site = Static<typeof Site>;

export const EntityType = Type.Object(
  {
    name: Type.String(),
    sites: Type.Array(Type.String(), { description: 'Those known to publish it.' }),
    purposeRequired: Type.Boolean(),
    attributes: Type.Array(
      Type.Object({ name: Type.String(), type: Type.String(), repeated: Type.Boolean(), comparedAt: Names }),
    ),
  },
  { title: 'EntityType' },
);
export type EntityType = Static<typeof EntityType>;
