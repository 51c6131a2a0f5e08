import { type ReactElement, useState } from 'react';
import { formatCount } from '../../../../core/format/numbers.js';
import type { Review, ReviewCounts, Verdict } from '../../../api/schemas/reviews.js';
import { useGet } from '../../api/queries.js';
import { hasRole, useUser } from '../../api/session.js';
import { Segments } from '../../parts/field.js';
import { Page } from '../../parts/page.js';
import { Empty, Failure, Loaded, Loading } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { DecisionBar } from './decision-bar.js';
import { useDecisions } from './decisions.js';
import { LabelsDownload } from './labels-download.js';
import { labelOf, PairInFocus, PairList } from './pairs.js';
import { useQueue } from './queue.js';

const VERDICTS = ['open', 'confirmed', 'rejected'] as const;
const ORDERS = [
  ['uncertain', 'Most uncertain'],
  ['time', 'Oldest'],
] as const;

interface ReviewDeskProps {
  /** The pair that a link named, or why it cannot be shown. */
  readonly first: Review | undefined;
  readonly firstError: Error | null;
}

export function ReviewDesk({ first, firstError }: ReviewDeskProps): ReactElement {
  const mayDecide = hasRole(useUser(), 'reviewer');
  const counts = useGet<ReviewCounts>('/v1/reviews/counts', { every: () => 30_000 }).data;
  const decisions = useDecisions();
  const queue = useQueue(first, decisions.changed);
  const [drafts, setDrafts] = useState<Readonly<Record<string, string>>>({});
  const { current, tab } = queue;
  const note = current === undefined ? '' : (drafts[current.id] ?? current.note);

  function decide(verdict: Verdict): void {
    if (current !== undefined && verdict !== current.verdict) {
      decisions.decide(current, verdict, note);
      queue.showPair(queue.next);
    }
  }

  function undo(): void {
    if (decisions.last !== undefined) {
      decisions.undo();
      queue.showPair(decisions.last.before);
    }
  }

  const tabs = VERDICTS.map(
    (verdict) => [verdict, `${spoken(verdict)} ${counts ? formatCount(counts[verdict]) : ''}`] as const,
  );
  const actions = (
    <>
      {tab === 'open' && (
        <Segments label="Show first" value={queue.order} options={ORDERS} onChange={queue.showOrder} />
      )}
      <Segments label="Verdict" value={tab} options={tabs} onChange={queue.showTab} />
      {mayDecide && <LabelsDownload />}
    </>
  );
  const summary = mayDecide
    ? 'Pairs that the model could not decide. Each verdict is kept as a label.'
    : 'Your pairs that the model could not decide. A reviewer confirms or rejects them.';
  return (
    <Page title="Reviews" summary={summary} actions={actions}>
      <Failure error={firstError} />
      <div className="review-controls stack">
        {(current !== undefined || decisions.last !== undefined) && (
          <DecisionBar
            queue={queue}
            mayDecide={mayDecide}
            last={decisions.last}
            note={note}
            onNote={(text) => setDrafts({ ...drafts, [current?.id ?? '']: text })}
            onDecide={decide}
            onUndo={undo}
          />
        )}
        {decisions.setbacks.map(({ review, message }) => (
          <div key={review.id} className="notice bad" role="alert">
            <span>
              <strong>Your change to {labelOf(review)} was not saved.</strong> {message}
            </span>
            <span className="row">
              <button type="button" onClick={() => queue.showPair(review)}>
                Show the pair
              </button>
              <button type="button" onClick={() => decisions.dismiss(review.id)}>
                Dismiss
              </button>
            </span>
          </div>
        ))}
      </div>
      <Loaded query={queue.pages} what="pairs">
        {() =>
          current === undefined ? (
            <NoPairs tab={tab} hasMore={queue.pages.hasNextPage || !queue.pages.isFetchedAfterMount} />
          ) : (
            <div className="review-desk">
              <PairInFocus key={current.id} review={current} />
              <PairList queue={queue} />
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}

function NoPairs({ tab, hasMore }: { readonly tab: Verdict; readonly hasMore: boolean }): ReactElement {
  if (hasMore) {
    return <Loading what="pairs" />;
  }
  return tab === 'open' ? (
    <Empty title="Nothing to review">
      A pair comes here when an enquiry or a job finds a possible match.
    </Empty>
  ) : (
    <Empty title={`No ${tab} pairs`} />
  );
}
