import Type, { type Static } from 'typebox';
import { FilterText, Preference } from './entities.js';
import { CLOSED, Name } from './shapes.js';

export const MergeRule = Type.Object(
  {
    name: Name,
    when: FilterText,
    automatic: Type.Boolean({ description: 'If not, the rule only suggests the merge.' }),
  },
  { ...CLOSED, title: 'MergeRule' },
);
export type MergeRule = Static<typeof MergeRule>;

export const Preferences = Type.Object(
  {
    usual: Preference,
    byAttribute: Type.Record(Type.String(), Preference, { ...CLOSED, maxProperties: 200 }),
    sitePriority: Type.Array(Name, {
      maxItems: 1000,
      description: 'The most trusted first. Others come last.',
    }),
  },
  { ...CLOSED, title: 'Preferences' },
);
export type Preferences = Static<typeof Preferences>;

export const Settings = Type.Object(
  {
    mergeRules: Type.Array(MergeRule, { maxItems: 100 }),
    preferences: Preferences,
    entityFilters: Type.Object(
      { investigator: Type.Optional(FilterText), reviewer: Type.Optional(FilterText) },
      { ...CLOSED, description: 'A role that has one sees only the entities for which it holds.' },
    ),
    retentionDays: Type.Number({
      exclusiveMinimum: 0,
      maximum: 36_500,
      description: 'How long values that a site revealed are kept.',
    }),
  },
  { ...CLOSED, title: 'Settings' },
);
export type Settings = Static<typeof Settings>;

export const SettingsChange = Type.Partial(Settings, {
  ...CLOSED,
  title: 'SettingsChange',
  description: 'Each field that is given is replaced whole.',
});
export type SettingsChange = Static<typeof SettingsChange>;
