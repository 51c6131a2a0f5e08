import type { ReactElement } from 'react';
import type { Settings } from '../../../api/schemas/settings.js';
import { LinesField, SettingForm } from './setting.js';

const ROLES = [
  ['investigator', 'Investigators see'],
  ['reviewer', 'Reviewers see'],
] as const;

export function EntityFilters({ saved }: { readonly saved: Settings['entityFilters'] }): ReactElement {
  const about = (
    <>
      A role with a filter sees only the entities for which it holds, such as{' '}
      <code>equals(entity.type, 'person')</code>.
    </>
  );
  return (
    <SettingForm
      title="Who sees which entities"
      about={about}
      saved={saved}
      toChange={(filters) => ({
        entityFilters: Object.fromEntries(Object.entries(filters).filter(([, text]) => text.trim() !== '')),
      })}
    >
      {(filters, edit) =>
        ROLES.map(([role, label]) => (
          <LinesField
            key={role}
            label={label}
            className="filter-text"
            placeholder="Every entity"
            value={filters[role] ?? ''}
            onChange={({ target }) => edit({ ...filters, [role]: target.value })}
          />
        ))
      }
    </SettingForm>
  );
}
