import { type ReactElement, type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { formatCount } from '../../../../core/format/numbers.js';
import type { Match } from '../../../api/schemas/matches.js';
import type { Values } from '../../../api/schemas/shapes.js';
import { MatchDetail } from '../../parts/match/match-detail.js';
import { MatchHeading } from '../../parts/match/match-heading.js';

const UNFOLDED = 2;
const LISTED_AT_ONCE = 20;

interface MatchListProps {
  readonly values: Values;
  readonly matches: readonly Match[];
  /** Beside each record's heading, in place of the link to its review. */
  readonly standingOf?: (match: Match) => ReactNode;
}

export function MatchList({ values, matches, standingOf }: MatchListProps): ReactElement {
  const [listed, setListed] = useState(LISTED_AT_ONCE);
  return (
    <>
      {matches.slice(0, listed).map((match, index) => (
        <FoldedMatch
          key={index}
          values={values}
          match={match}
          standing={standingOf?.(match)}
          startsOpen={index < UNFOLDED}
        />
      ))}
      {matches.length > listed && (
        <button type="button" className="more" onClick={() => setListed(listed + LISTED_AT_ONCE)}>
          Show more of the other {formatCount(matches.length - listed)}
        </button>
      )}
    </>
  );
}

interface FoldedMatchProps {
  readonly values: Values;
  readonly match: Match;
  readonly standing: ReactNode;
  readonly startsOpen: boolean;
}

function FoldedMatch({ values, match, standing, startsOpen }: FoldedMatchProps): ReactElement {
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <article>
      <div className="match-line">
        <button type="button" className="fold" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <MatchHeading match={match} />
        </button>
        {standing ?? (match.review !== null && <Link href={`/reviews?pair=${match.review}`}>Review</Link>)}
      </div>
      {isOpen && <MatchDetail values={values} match={match} />}
    </article>
  );
}
