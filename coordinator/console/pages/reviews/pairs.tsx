import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Review } from '../../../api/schemas/reviews.js';
import { hasRole, useUser } from '../../api/session.js';
import { Facts } from '../../parts/facts.js';
import { MatchDetail } from '../../parts/match/match-detail.js';
import { MatchHeading } from '../../parts/match/match-heading.js';
import { formatProbability, spoken, Time } from '../../parts/words.js';
import { MergePair } from './merge-pair.js';
import type { Queue } from './queue.js';

const LISTED = 12;
const LISTED_BEFORE = 3;

export function labelOf({ match }: Review): string {
  return match.label ?? match.id ?? 'a withheld record';
}

export function PairInFocus({ review }: { readonly review: Review }): ReactElement {
  const { match, investigator, model, decidedBy, decidedAt } = review;
  const user = useUser();
  const maySeeOrigin = user.id === investigator.id || hasRole(user, 'administrator');
  // A verdict has no time until it is saved.
  const mayMerge = review.verdict === 'confirmed' && decidedAt !== null && match.id !== null;
  return (
    <section className="panel stack" aria-label="The pair in focus">
      <header className="row apart pair-heading">
        <h2>
          <MatchHeading match={match} />
        </h2>
        {mayMerge && <MergePair review={review} />}
      </header>
      {decidedBy !== null && decidedAt !== null && (
        <p className="notice">
          <span>
            {spoken(review.verdict)} by {decidedBy.name}, <Time at={decidedAt} />
            {review.note !== '' && `: ${review.note}`}
          </span>
        </p>
      )}
      <MatchDetail values={review.values} match={match} />
      <Facts
        of={{
          'Asked by': investigator.name,
          Purpose: review.purpose,
          Site: `${review.site} (${review.dataset})`,
          Model: `${model.name}, version ${model.version}`,
          Found: <Time at={review.createdAt} />,
          From: maySeeOrigin ? originOf(review) : null,
        }}
      />
    </section>
  );
}

function originOf({ enquiry, job }: Review): ReactElement | null {
  if (enquiry !== null) {
    return <Link href={`/enquiries/${enquiry}`}>An enquiry</Link>;
  }
  return job === null ? null : <Link href={`/jobs/${job}`}>A job</Link>;
}

/** It moves with the pair in focus, so it never needs scrolling. */
export function PairList({ queue }: { readonly queue: Queue }): ReactElement {
  const { pairs, current, showPair } = queue;
  const position = pairs.findIndex((pair) => pair === current);
  const start = Math.max(0, Math.min(position - LISTED_BEFORE, pairs.length - LISTED));
  return (
    <ol className="panel-list pair-list" aria-label="Pairs">
      {pairs.slice(start, start + LISTED).map((pair) => (
        <li key={pair.id}>
          <button type="button" aria-current={pair === current} onClick={() => showPair(pair)}>
            <span>{labelOf(pair)}</span>
            <span>{formatProbability(pair.match.probability)}</span>
            <small>
              {pair.site} · {pair.investigator.name}
            </small>
          </button>
        </li>
      ))}
    </ol>
  );
}
