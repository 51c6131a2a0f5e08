import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import type { Draft, Mention } from '../../../api/schemas/extractions.js';
import { request } from '../../api/request.js';
import { Facts } from '../../parts/facts.js';
import { handDraft } from '../../parts/handed-draft.js';
import { Failure } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';

interface EnquiryDraftProps {
  readonly path: string;
  readonly chosen: readonly Mention[];
}

/** What the chosen mentions would put in the enquiry form, and what they would not. */
export function EnquiryDraft({ path, chosen }: EnquiryDraftProps): ReactElement {
  const [, navigate] = useLocation();
  const drafting = useQuery({
    // Not under the text's path: it is due again when a chosen mention changes, and not before.
    queryKey: ['draft', chosen],
    queryFn: ({ signal }) =>
      request<Draft>('POST', `${path}/draft`, { body: { mentions: chosen.map(({ id }) => id) }, signal }),
    enabled: chosen.length > 0,
    placeholderData: keepPreviousData,
  });
  const draft = chosen.length > 0 ? drafting.data : undefined;
  const facts = Object.entries(draft?.values ?? {}).map(
    ([attribute, values]) => [spoken(attribute), values.join(', ')] as const,
  );
  const unused = chosen.flatMap(({ id, text }) =>
    (draft?.unused ?? []).filter(({ mention }) => mention === id).map(({ reason }) => `${text}: ${reason}`),
  );

  function start(): void {
    if (draft !== undefined) {
      handDraft({ entity: draft.entity, values: draft.values });
      navigate('/');
    }
  }

  return (
    <section className="panel stack enquiry-draft" aria-label="Chosen mentions">
      <Failure error={drafting.error} retry={drafting.refetch} />
      {facts.length > 0 && <Facts of={Object.fromEntries(facts)} />}
      {unused.length > 0 && <p className="notice doubt">{`Left out\n${unused.join('\n')}`}</p>}
      <div className="row apart">
        <small>
          {chosen.length === 0
            ? 'Choose the mentions of one subject.'
            : 'You can edit it before any site is asked.'}
        </small>
        <button
          type="button"
          className="primary"
          disabled={facts.length === 0 || drafting.isPlaceholderData}
          onClick={start}
        >
          Start an enquiry
        </button>
      </div>
    </section>
  );
}
