import '../../parts/form-grid.css';
import '../../parts/panel-list.css';
import './settings.css';
import type { ReactElement } from 'react';
import { useSearchParams } from 'wouter';
import type { Settings } from '../../../api/schemas/settings.js';
import { useGet } from '../../api/queries.js';
import { Segments } from '../../parts/field.js';
import { Page } from '../../parts/page.js';
import { Loaded } from '../../parts/states.js';
import { EntityFilters } from './entity-filters.js';
import { Erasures } from './erasures.js';
import { Exports } from './exports.js';
import { Hooks } from './hooks.js';
import { MergeRules } from './merge-rules.js';
import { PreferredValues } from './preferred-values.js';
import { Retention } from './retention.js';

const SECTIONS = [
  ['entities', 'Entities'],
  ['hooks', 'Hooks'],
  ['retention', 'Retention'],
  ['exports', 'Exports'],
] as const;

export function SettingsPage(): ReactElement {
  const [search, setSearch] = useSearchParams();
  const [section] = SECTIONS.find(([name]) => name === search.get('section')) ?? SECTIONS[0];
  const reading = useGet<Settings>('/v1/settings');
  const actions = (
    <Segments
      label="Section"
      value={section}
      options={SECTIONS}
      onChange={(other) => setSearch({ section: other })}
    />
  );
  return (
    <Page title="Settings" summary="They apply to every user of this coordinator." actions={actions}>
      {section === 'entities' && (
        <Loaded query={reading} what="the settings">
          {({ mergeRules, preferences, entityFilters }) => (
            <>
              <MergeRules saved={mergeRules} />
              <PreferredValues saved={preferences} />
              <EntityFilters saved={entityFilters} />
            </>
          )}
        </Loaded>
      )}
      {section === 'hooks' && <Hooks />}
      {section === 'retention' && (
        <>
          <Loaded query={reading} what="the settings">
            {({ retentionDays }) => <Retention saved={retentionDays} />}
          </Loaded>
          <Erasures />
        </>
      )}
      {section === 'exports' && <Exports />}
    </Page>
  );
}
