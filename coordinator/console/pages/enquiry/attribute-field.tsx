import { type ReactElement, useId, useState } from 'react';
import type { EntityType } from '../../../api/schemas/sites.js';
import { spoken } from '../../parts/words.js';

const HINTS: Readonly<Record<string, string>> = {
  date: 'YYYY-MM-DD',
  coordinates: 'latitude, longitude',
  volume: 'amount and unit',
};
const KEYBOARDS: Readonly<Record<string, 'tel' | 'email'>> = { phone: 'tel', email: 'email' };

interface AttributeFieldProps {
  readonly attribute: EntityType['attributes'][number];
  readonly values: readonly string[] | undefined;
  readonly onChange: (values: string[]) => void;
}

export function AttributeField({ attribute, values = [''], onChange }: AttributeFieldProps): ReactElement {
  const { name, type, repeated } = attribute;
  const id = useId();
  const label = spoken(name);
  const [added, setAdded] = useState<number>();
  const canAdd = repeated && values.at(-1) !== '';
  function add(): void {
    setAdded(values.length);
    onChange([...values, '']);
  }
  return (
    <div className="form-line">
      <label htmlFor={`${id}-0`}>{label}</label>
      <div className="form-values">
        {values.map((value, index) => (
          <input
            key={index}
            id={`${id}-${index}`}
            aria-label={index === 0 ? undefined : `${label} ${index + 1}`}
            value={value}
            placeholder={HINTS[type]}
            inputMode={KEYBOARDS[type]}
            autoFocus={index === added}
            autoComplete="off"
            autoCapitalize="none"
            spellCheck={false}
            onChange={({ target }) => onChange(values.with(index, target.value))}
            onKeyDown={(event) => {
              if (event.key === 'Enter' && event.shiftKey && canAdd) {
                event.preventDefault();
                add();
              }
            }}
          />
        ))}
        {/* Tab goes from field to field, since Shift+Enter does the same as this. */}
        {canAdd && (
          <button
            type="button"
            tabIndex={-1}
            aria-label={`Add another ${label.toLowerCase()}`}
            title="Add another value (Shift+Enter)"
            onClick={add}
          >
            +
          </button>
        )}
      </div>
    </div>
  );
}
