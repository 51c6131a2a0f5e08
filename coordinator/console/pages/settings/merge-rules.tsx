import type { ReactElement } from 'react';
import type { MergeRule } from '../../../api/schemas/settings.js';
import { Field, Select } from '../../parts/field.js';
import { LinesField, SettingForm } from './setting.js';

const EFFECTS = [
  ['suggest', 'Suggests'],
  ['merge', 'Merges by itself'],
] as const;

export function MergeRules({ saved }: { readonly saved: MergeRule[] }): ReactElement {
  const about = (
    <>
      A rule is a filter on a match. It sees the record's attributes, and such facts as{' '}
      <code>match.probability</code>, <code>match.confirmed</code> and <code>match.rivals</code>.
    </>
  );
  return (
    <SettingForm title="Merge rules" about={about} saved={saved} toChange={(mergeRules) => ({ mergeRules })}>
      {(rules, edit) => (
        <>
          {rules.length === 0 && <p className="quiet">There are none, so every merge is made by hand.</p>}
          {rules.map((rule, index) => (
            <div key={index} className="merge-rule" role="group" aria-label={`Rule ${index + 1}`}>
              <Field
                label="Name"
                required
                maxLength={200}
                value={rule.name}
                onChange={({ target }) => edit(rules.with(index, { ...rule, name: target.value }))}
              />
              <LinesField
                label="When"
                className="filter-text"
                required
                placeholder="gte(match.probability, 0.999)"
                value={rule.when}
                onChange={({ target }) => edit(rules.with(index, { ...rule, when: target.value }))}
              />
              <Select
                label="Effect"
                value={rule.automatic ? 'merge' : 'suggest'}
                options={EFFECTS}
                onChange={(effect) => edit(rules.with(index, { ...rule, automatic: effect === 'merge' }))}
              />
              <button type="button" className="plain" onClick={() => edit(rules.toSpliced(index, 1))}>
                Remove
              </button>
            </div>
          ))}
          <div>
            <button
              type="button"
              className="plain"
              onClick={() => edit([...rules, { name: '', when: '', automatic: false }])}
            >
              Add a rule
            </button>
          </div>
        </>
      )}
    </SettingForm>
  );
}
