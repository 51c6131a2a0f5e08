import { type ReactElement, useState } from 'react';
import { Link, useLocation } from 'wouter';
import type { Extraction } from '../../../api/schemas/extractions.js';
import { refresh, useGet } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Confirm } from '../../parts/confirm.js';
import { Page } from '../../parts/page.js';
import { Empty, Loaded } from '../../parts/states.js';
import { Time } from '../../parts/words.js';
import { EnquiryDraft } from './enquiry-draft.js';
import { MarkedText, type Passage } from './marked-text.js';
import { MentionLine } from './mention-line.js';
import { NewMentionForm } from './new-mention-form.js';

export function OpenText({ id }: { readonly id: string }): ReactElement {
  const path = `/v1/extractions/${encodeURIComponent(id)}`;
  const [, navigate] = useLocation();
  const reading = useGet<Extraction>(path);
  const extraction = reading.data;

  async function remove(): Promise<void> {
    await request('DELETE', path);
    navigate('/text', { replace: true });
  }

  const summary = extraction && (
    <span title={`Extractor: ${extraction.extractor}`}>
      Read <Time at={extraction.createdAt} />. Check the mentions, and choose those to enquire about.
    </span>
  );
  const actions = (
    <>
      <Link href="/text" className="button">
        Other texts
      </Link>
      {extraction && (
        <Confirm verb="Delete" subject="this text" act={remove}>
          It goes for good, with its mentions. Enquiries that you started from it stay.
        </Confirm>
      )}
    </>
  );
  return (
    <Page title="Text" summary={summary} actions={actions}>
      <Loaded query={reading} what="the text">
        {(loaded) => <Mentions path={path} extraction={loaded} />}
      </Loaded>
    </Page>
  );
}

function Mentions({
  path,
  extraction: { text, mentions },
}: {
  readonly path: string;
  readonly extraction: Extraction;
}): ReactElement {
  const [chosen, setChosen] = useState<readonly string[]>([]);
  const [passage, setPassage] = useState<Passage>({ words: '' });

  function toggle(id: string): void {
    setChosen(chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id]);
  }

  async function change(method: string, below: string, body?: unknown): Promise<void> {
    await request(method, `${path}/${below}`, { body });
    await refresh(path);
  }

  return (
    <div className="text-columns">
      <div className="panel stack text-source">
        <MarkedText text={text} mentions={mentions} chosen={chosen} onToggle={toggle} onSelect={setPassage} />
        <NewMentionForm
          text={text}
          mentions={mentions}
          passage={passage}
          onPassage={setPassage}
          add={(mention) => change('POST', 'mentions', mention)}
        />
      </div>
      <div className="stack">
        {mentions.length === 0 ? (
          <Empty title="No mentions">If some were missed, select their words in the text and add them.</Empty>
        ) : (
          <>
            <ul className="panel-list" aria-label="Mentions">
              {mentions.map((mention) => (
                <MentionLine
                  key={mention.id}
                  mention={mention}
                  isChosen={chosen.includes(mention.id)}
                  onToggle={() => toggle(mention.id)}
                  correct={(correction) => change('PATCH', `mentions/${mention.id}`, correction)}
                  remove={() => change('DELETE', `mentions/${mention.id}`)}
                />
              ))}
            </ul>
            <EnquiryDraft
              path={path}
              chosen={chosen.flatMap((id) => mentions.find((one) => one.id === id) ?? [])}
            />
          </>
        )}
      </div>
    </div>
  );
}
