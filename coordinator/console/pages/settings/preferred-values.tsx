import type { ReactElement } from 'react';
import type { Preference } from '../../../api/schemas/entities.js';
import type { Preferences } from '../../../api/schemas/settings.js';
import { useEntityTypes, useSites } from '../../api/lists.js';
import { Select } from '../../parts/field.js';
import { spoken } from '../../parts/words.js';
import { SettingForm } from './setting.js';

const RULES: readonly (readonly [Preference, string])[] = [
  ['most-frequent', 'The most frequent'],
  ['most-recent', 'The most recent'],
  ['source-priority', "The most trusted site's"],
];

export function PreferredValues({ saved }: { readonly saved: Preferences }): ReactElement {
  const types = useEntityTypes().data ?? [];
  const sites = useSites().data ?? [];
  const attributes = [...new Set(types.flatMap((type) => type.attributes.map(({ name }) => name)))];
  return (
    <SettingForm
      title="Preferred values"
      about="Which value an entity shows first when its sources disagree. A user's pin overrides it."
      saved={saved}
      toChange={(preferences) => ({ preferences })}
    >
      {(preferences, edit) => (
        <div className="preferences">
          <div className="stack">
            <Select
              label="As a rule"
              value={preferences.usual}
              options={RULES}
              onChange={(usual) => edit({ ...preferences, usual })}
            />
            <Exceptions
              attributes={attributes}
              preferences={preferences}
              onChange={(byAttribute) => edit({ ...preferences, byAttribute })}
            />
          </div>
          <SitePriority
            sites={sites.map(({ name }) => name)}
            ranked={preferences.sitePriority}
            onChange={(sitePriority) => edit({ ...preferences, sitePriority })}
          />
        </div>
      )}
    </SettingForm>
  );
}

interface ExceptionsProps {
  readonly attributes: readonly string[];
  readonly preferences: Preferences;
  readonly onChange: (byAttribute: Preferences['byAttribute']) => void;
}

function Exceptions({
  attributes,
  preferences: { usual, byAttribute },
  onChange,
}: ExceptionsProps): ReactElement {
  const exceptions = Object.entries(byAttribute);
  const others = attributes.filter((name) => !Object.hasOwn(byAttribute, name));
  return (
    <>
      {exceptions.map(([name, rule]) => (
        <div key={name} className="preference-exception">
          <Select
            label={spoken(name)}
            value={rule}
            options={RULES}
            onChange={(other) => onChange({ ...byAttribute, [name]: other })}
          />
          <button
            type="button"
            className="plain"
            aria-label={`Remove the exception for ${spoken(name)}`}
            onClick={() => onChange(Object.fromEntries(exceptions.filter(([other]) => other !== name)))}
          >
            Remove
          </button>
        </div>
      ))}
      {others.length > 0 && (
        <Select
          label="Add an exception"
          value=""
          options={[['', 'Choose an attribute…'], ...others.map((name) => [name, spoken(name)] as const)]}
          onChange={(name) => onChange({ ...byAttribute, [name]: usual })}
        />
      )}
    </>
  );
}

interface SitePriorityProps {
  readonly sites: readonly string[];
  readonly ranked: readonly string[];
  readonly onChange: (ranked: string[]) => void;
}

function SitePriority({ sites, ranked, onChange }: SitePriorityProps): ReactElement {
  const others = sites.filter((site) => !ranked.includes(site));
  return (
    <div className="stack">
      {ranked.length > 0 && (
        <div className="field">
          <small>The most trusted sites</small>
          <ol className="panel-list site-priority" aria-label="The most trusted sites">
            {ranked.map((site, index) => (
              <li key={site}>
                <span>
                  {index + 1}. {site}
                </span>
                {index > 0 && (
                  <button
                    type="button"
                    className="plain"
                    aria-label={`Move up ${site}`}
                    onClick={() => onChange(ranked.toSpliced(index, 1).toSpliced(index - 1, 0, site))}
                  >
                    Move up
                  </button>
                )}
                <button
                  type="button"
                  className="plain"
                  aria-label={`Remove ${site}`}
                  onClick={() => onChange(ranked.toSpliced(index, 1))}
                >
                  Remove
                </button>
              </li>
            ))}
          </ol>
        </div>
      )}
      {others.length > 0 && (
        <Select
          label="Add a trusted site (the others come last)"
          value=""
          options={[['', 'Choose a site…'], ...others.map((site) => [site, site] as const)]}
          onChange={(site) => onChange([...ranked, site])}
        />
      )}
    </div>
  );
}
