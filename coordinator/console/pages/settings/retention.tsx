import type { ReactElement } from 'react';
import { Field } from '../../parts/field.js';
import { SettingForm } from './setting.js';

export function Retention({ saved }: { readonly saved: number }): ReactElement {
  return (
    <SettingForm
      title="Retention"
      about="Values that a site revealed, and users' texts, are dropped after this time. Decisions and the ledger's counts stay."
      saved={String(saved)}
      toChange={(days) => ({ retentionDays: Number(days) })}
    >
      {(days, edit) => (
        <>
          <Field
            label="Days to keep revealed values"
            className="retention-days"
            type="number"
            required
            min={0}
            max={36_500}
            step="any"
            value={days}
            onChange={({ target }) => edit(target.value)}
          />
          {days !== '' && Number(days) < saved && (
            <p className="notice doubt">Once you save this, older values go for good.</p>
          )}
        </>
      )}
    </SettingForm>
  );
}
