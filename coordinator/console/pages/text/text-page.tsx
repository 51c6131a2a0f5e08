import '../../parts/panel-list.css';
import './text.css';
import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { formatCount, plural } from '../../../../core/format/numbers.js';
import type { Extractions, ExtractionSummary } from '../../../api/schemas/extractions.js';
import { refresh, usePages } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Select } from '../../parts/field.js';
import { Page } from '../../parts/page.js';
import { Empty, Failure, Paged } from '../../parts/states.js';
import { Time } from '../../parts/words.js';
import { OpenText } from './open-text.js';

const DATE_ORDERS = [
  ['', 'Not known'],
  ['dmy', 'Day first'],
  ['mdy', 'Month first'],
] as const;

export function TextPage(): ReactElement {
  const [search] = useSearchParams();
  const id = search.get('id');
  if (id !== null) {
    return <OpenText key={id} id={id} />;
  }
  return (
    <Page
      title="Text"
      summary="Find the people, organisations, places, dates, phones and emails in a report."
    >
      <div className="text-columns">
        <TextForm />
        <EarlierTexts />
      </div>
    </Page>
  );
}

function TextForm(): ReactElement {
  const [, navigate] = useLocation();
  const [text, setText] = useState('');
  const [dateOrder, setDateOrder] = useState<(typeof DATE_ORDERS)[number][0]>('');
  const extracting = useMutation({
    mutationFn: () =>
      request<Extractions>('POST', '/v1/extractions', { body: { text, dateOrder: dateOrder || undefined } }),
    onSuccess: () => void refresh('/v1/extractions'),
  });
  return (
    <form
      className="panel stack"
      aria-label="New text"
      onSubmit={(event) => {
        event.preventDefault();
        extracting.mutate(undefined, {
          onSuccess: ({ items: [made] }) => made && navigate(`/text?id=${made.id}`),
        });
      }}
    >
      <div className="field">
        <label htmlFor="report">Report</label>
        <textarea
          id="report"
          rows={14}
          required
          autoFocus
          // Some browsers send what they check to a service.
          spellCheck={false}
          placeholder="Paste it here"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <small>{text === '' ? 'No site sees it.' : `${formatCount(text.length)} characters`}</small>
      </div>
      <Failure error={extracting.error} />
      <div className="row apart text-foot">
        <Select
          label="Dates such as 01/02/1980"
          value={dateOrder}
          options={DATE_ORDERS}
          onChange={setDateOrder}
        />
        <button className="primary" disabled={extracting.isPending}>
          {extracting.isPending ? 'Reading…' : 'Find mentions'}
        </button>
      </div>
    </form>
  );
}

function EarlierTexts(): ReactElement {
  const pages = usePages<ExtractionSummary>('/v1/extractions');
  const empty = <Empty title="None yet">Each text is kept here, with your corrections.</Empty>;
  return (
    <section className="stack" aria-label="Earlier texts">
      <h2>Earlier texts</h2>
      <Paged pages={pages} what="texts" empty={empty}>
        {(texts) => (
          <ul className="panel-list earlier-texts">
            {texts.map(({ id, opening, mentions, createdAt }) => (
              <li key={id}>
                <Link href={`/text?id=${id}`}>{opening.trim() || 'A blank text'}</Link>
                <small>
                  {plural(mentions, 'mention')} · <Time at={createdAt} />
                </small>
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </section>
  );
}
