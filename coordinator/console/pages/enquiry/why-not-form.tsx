import { useMutation } from '@tanstack/react-query';
import { type ReactElement, type SubmitEvent, useState } from 'react';
import type { Enquiry, SiteResult, WhyNot } from '../../../api/schemas/enquiries.js';
import type { Values } from '../../../api/schemas/shapes.js';
import type { EntityType } from '../../../api/schemas/sites.js';
import { useSites } from '../../api/lists.js';
import { request } from '../../api/request.js';
import { Field, Segments } from '../../parts/field.js';
import { Incomplete } from '../../parts/match/incomplete.js';
import { Failure } from '../../parts/states.js';
import { AttributeField } from './attribute-field.js';
import { filledValues } from './draft.js';
import { MatchList } from './match-list.js';

const WAYS = [
  ['values', 'By its values'],
  ['id', 'By its ID'],
] as const;

interface WhyNotFormProps {
  readonly enquiry: Enquiry;
  readonly result: SiteResult;
  readonly type: EntityType | undefined;
}

export function WhyNotForm({ enquiry, result: { site, dataset }, type }: WhyNotFormProps): ReactElement {
  const datasets = useSites().data?.find(({ name }) => name === site)?.datasets;
  const allowsId = datasets?.find(({ name }) => name === dataset)?.byId === true;
  const [way, setWay] = useState<'id' | 'values'>(allowsId ? 'id' : 'values');
  const [id, setId] = useState('');
  const [values, setValues] = useState<Values>({});
  const attributes = type?.attributes.filter(({ comparedAt }) => comparedAt.includes(site)) ?? [];
  const filled = filledValues(values, attributes);
  const isBlank = way === 'id' ? id === '' : Object.keys(filled).length === 0;

  const { mutate, data, error, isPending } = useMutation({
    mutationFn: () =>
      request<WhyNot>('POST', `/v1/enquiries/${enquiry.id}/why-not`, {
        body: { site, dataset: dataset ?? undefined, ...(way === 'id' ? { id } : { values: filled }) },
      }),
  });
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    mutate();
  }

  return (
    <div className="site-drawer stack">
      <form className="stack" aria-label="Why not this record?" autoComplete="off" onSubmit={submit}>
        <div className="row">
          <Segments label="How to name the record" value={way} options={WAYS} onChange={setWay} />
          <small>
            Name a record that you expected, {way === 'values' && 'by some values that it holds exactly, '}to
            see how it scores.
          </small>
        </div>
        <div className="why-not-fields">
          {way === 'id' ? (
            <Field
              label="The site's ID of the record"
              value={id}
              spellCheck={false}
              onChange={({ target }) => setId(target.value)}
            />
          ) : (
            attributes.map((attribute) => (
              <AttributeField
                key={attribute.name}
                attribute={{ ...attribute, repeated: false }}
                values={values[attribute.name]}
                onChange={(own) => setValues({ ...values, [attribute.name]: own })}
              />
            ))
          )}
        </div>
        <div>
          <button disabled={isBlank || isPending}>{isPending ? 'Asking…' : 'Explain'}</button>
        </div>
      </form>
      <Failure error={error} />
      <div aria-live="polite">
        {data?.outcome === 'incomplete' ? (
          <Incomplete site={site} reason={data.detail} />
        ) : (
          data && <p className={data.outcome === 'explained' ? 'notice' : 'notice doubt'}>{data.detail}</p>
        )}
      </div>
      {data && <MatchList values={enquiry.values} matches={data.records} />}
    </div>
  );
}
