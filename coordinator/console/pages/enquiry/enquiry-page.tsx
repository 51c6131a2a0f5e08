import './enquiry.css';
import { type ReactElement, useEffect, useState } from 'react';
import { useLocation } from 'wouter';
import type { Page } from '../../../api/schemas/shapes.js';
import type { EntityType } from '../../../api/schemas/sites.js';
import { usualType } from '../../api/lists.js';
import { useGet } from '../../api/queries.js';
import { useUser } from '../../api/session.js';
import { useHandedDraft } from '../../parts/handed-draft.js';
import { Empty, Failure, Loaded, Loading } from '../../parts/states.js';
import { blankDraft, type Draft, draftOf } from './draft.js';
import { EnquiryForm } from './enquiry-form.js';
import { Results } from './results.js';
import { summaryOf } from './summary.js';
import { useEnquiry } from './use-enquiry.js';

interface EnquiryPageProps {
  readonly id: string | undefined;
  /** The last one used. */
  readonly purpose: string;
  readonly onPurpose: (purpose: string) => void;
}

export function EnquiryPage({ id, purpose, onPurpose }: EnquiryPageProps): ReactElement {
  const user = useUser();
  const [, navigate] = useLocation();
  const types = useGet<Page<EntityType>>('/v1/entity-types', {
    every: (last) => (last?.items.length === 0 ? 5000 : false),
  });
  const { enquiry, isOwnStream, error, reload, asking } = useEnquiry(id);
  const handed = useHandedDraft();
  const [draft, setDraft] = useState<Draft>({
    ...blankDraft(purpose),
    entity: handed?.entity,
    values: handed?.values ?? {},
  });
  useEffect(() => {
    document.title = 'Enquire · Matchtree';
  }, []);

  // The form follows the address, but keeps what was typed while its own enquiry was starting.
  const [filledFrom, setFilledFrom] = useState<string>();
  const [isSubmitted, setSubmitted] = useState(false);
  if (filledFrom !== id && enquiry?.id === id) {
    setFilledFrom(id);
    setSubmitted(false);
    if (enquiry === undefined) {
      setDraft({ ...draft, values: {} });
    } else if (!(isOwnStream && isSubmitted)) {
      setDraft(draftOf(enquiry, enquiry.investigator.id === user.id ? enquiry.purpose : purpose));
    }
  }

  function formOf({ items }: Page<EntityType>): ReactElement {
    const type = items.find(({ name }) => name === draft.entity) ?? usualType(items);
    if (type === undefined) {
      return (
        <Empty title="No site has answered yet">
          The form appears once a site says what it publishes. See Sites for why none has.
        </Empty>
      );
    }
    return (
      <EnquiryForm
        {...{ type, draft }}
        types={items}
        isNew={id === undefined}
        isAsking={asking.isPending}
        error={asking.error}
        onChange={setDraft}
        onAsk={(request) => {
          onPurpose(draft.purpose);
          setSubmitted(true);
          asking.mutate(request);
        }}
        onClear={() => {
          setDraft({ ...draft, values: {} });
          asking.reset();
          navigate('/', { replace: id === undefined });
        }}
      />
    );
  }

  const summary = enquiry && summaryOf(enquiry, error !== null);
  return (
    <div className="enquiry-page">
      <h1 className="unseen">Enquire</h1>
      <Loaded query={types} what="the form">
        {formOf}
      </Loaded>
      <section className="stack enquiry-results" aria-label="Results" tabIndex={-1}>
        {/* It is there before it has anything to say, or screen readers would not announce it. */}
        <p className="unseen" role="status">
          {[summary?.warning, summary?.findings].join(' ').trim()}
        </p>
        <Failure error={error} retry={reload} />
        {enquiry !== undefined && (
          <Results
            key={enquiry.id}
            enquiry={enquiry}
            isBroken={error !== null}
            type={types.data?.items.find(({ name }) => name === enquiry.entity)}
          />
        )}
        {id === undefined && <Invitation />}
        {id !== undefined && enquiry === undefined && error === null && <Loading what="the enquiry" />}
      </section>
    </div>
  );
}

function Invitation(): ReactElement {
  return (
    <Empty title="Type what you know, and press Enter">
      Misspellings and gaps are allowed for. Each site answers with its matching records, the evidence for
      each, and what it disclosed.
    </Empty>
  );
}
