import { type ReactElement, type SubmitEvent, useEffect, useRef, useState } from 'react';
import type { EnquiryRequest } from '../../../api/schemas/enquiries.js';
import type { EntityType } from '../../../api/schemas/sites.js';
import { useSites } from '../../api/lists.js';
import { Field, Segments, Select } from '../../parts/field.js';
import { useShortcuts } from '../../parts/shortcuts.js';
import { Failure } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { AttributeField } from './attribute-field.js';
import { type Draft, filledValues, needsDateOrder } from './draft.js';
import { SiteChoice } from './site-choice.js';

const DATE_ORDERS = [
  ['', 'Choose…'],
  ['dmy', 'Day, month, year'],
  ['mdy', 'Month, day, year'],
] as const;

interface EnquiryFormProps {
  readonly types: readonly EntityType[];
  readonly type: EntityType;
  readonly draft: Draft;
  /** There are no results beside it. */
  readonly isNew: boolean;
  readonly isAsking: boolean;
  readonly error: Error | null;
  readonly onChange: (draft: Draft) => void;
  readonly onAsk: (request: EnquiryRequest) => void;
  readonly onClear: () => void;
}

export function EnquiryForm(props: EnquiryFormProps): ReactElement {
  const { types, type, draft, isNew, isAsking, error, onChange, onAsk, onClear } = props;
  const form = useRef<HTMLFormElement>(null);
  const [mistake, setMistake] = useState<Error | null>(null);
  const sites = useSites().data;
  const hasDateOrder = needsDateOrder(draft.values, type.attributes);
  const change = (changes: Partial<Draft>): void => onChange({ ...draft, ...changes });

  function clear(): void {
    onClear();
    setMistake(null);
    focusFirst(form.current);
  }
  useShortcuts({ '/': () => focusFirst(form.current), n: clear });
  useEffect(() => {
    if (isNew) {
      focusFirst(form.current);
    }
  }, [isNew]);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const values = filledValues(draft.values, type.attributes);
    // A saved enquiry may name a site that has left since.
    const chosen = draft.sites?.filter((site) => sites?.some(({ name }) => name === site) ?? true);
    if (Object.keys(values).length === 0) {
      setMistake(new Error('Fill in what you know first.'));
    } else if (chosen?.length === 0) {
      setMistake(new Error('Choose at least one site.'));
    } else {
      setMistake(null);
      const dateOrder = hasDateOrder ? draft.dateOrder : undefined;
      onAsk({ entity: type.name, values, sites: chosen, purpose: draft.purpose.trim(), dateOrder });
    }
  }

  const fieldOf = (attribute: EntityType['attributes'][number]): ReactElement => (
    <AttributeField
      key={attribute.name}
      attribute={attribute}
      values={draft.values[attribute.name]}
      onChange={(own) => change({ values: { ...draft.values, [attribute.name]: own } })}
    />
  );
  const uncompared = type.attributes.filter(
    ({ comparedAt }) => comparedAt.length === 0 && type.sites.length > 0,
  );
  const uncomparedGiven = Object.keys(filledValues(draft.values, uncompared)).length;

  return (
    <form
      ref={form}
      className="panel stack enquiry-form"
      aria-label="Enquiry"
      autoComplete="off"
      onSubmit={submit}
      onKeyDown={({ key }) => {
        if (key === 'Escape') {
          form.current?.parentElement?.querySelector<HTMLElement>('.enquiry-results')?.focus();
        }
      }}
    >
      {types.length > 1 && (
        <Segments
          label="Entity type"
          value={type.name}
          options={types.map(({ name }) => [name, spoken(name)])}
          onChange={(entity) => change({ entity })}
        />
      )}
      <div className="form-lines">
        {type.attributes.filter((one) => !uncompared.includes(one)).map(fieldOf)}
      </div>
      {uncompared.length > 0 && (
        <details>
          <summary>
            {uncompared.length} that no site compares
            {uncomparedGiven > 0 && ` (${uncomparedGiven} filled in)`}
          </summary>
          <div className="form-lines">{uncompared.map(fieldOf)}</div>
        </details>
      )}
      {hasDateOrder && (
        <Select
          label="How the date is written"
          value={draft.dateOrder ?? ''}
          options={DATE_ORDERS}
          onChange={(order) => change({ dateOrder: order || undefined })}
        />
      )}
      <hr />
      <Field
        label={type.purposeRequired ? 'Purpose' : 'Purpose (optional)'}
        hint="Each site logs it, with your name."
        value={draft.purpose}
        maxLength={500}
        onChange={({ target }) => change({ purpose: target.value })}
      />
      {sites !== undefined && (
        <SiteChoice sites={sites} chosen={draft.sites} onChange={(own) => change({ sites: own })} />
      )}
      <Failure error={mistake ?? error} />
      <div className="row">
        <button className="primary" disabled={isAsking}>
          Enquire
        </button>
        <button type="button" onClick={clear}>
          Clear
        </button>
      </div>
    </form>
  );
}

function focusFirst(form: HTMLFormElement | null): void {
  const field = form?.querySelector('input');
  field?.focus();
  field?.select();
}
