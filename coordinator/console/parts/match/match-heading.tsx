import './match.css';
import type { ReactElement } from 'react';
import type { Match } from '../../../api/schemas/matches.js';
import { formatProbability } from '../words.js';

const DECISIONS: Readonly<Record<Match['decision'], readonly [text: string, className: string]>> = {
  match: ['Match', 'badge good'],
  possible: ['Possible', 'badge doubt'],
  'non-match': ['Not a match', 'badge'],
};

export function MatchHeading({ match }: { readonly match: Match }): ReactElement {
  const { decision, withheld, label, id, probability, expired } = match;
  const [text, className] = DECISIONS[decision];
  return (
    <span className="match-heading">
      <span className={className}>{text}</span>{' '}
      <strong>
        <bdi>{withheld ? 'A record that the site withholds' : (label ?? id ?? 'A record')}</bdi>
      </strong>{' '}
      {label !== null && id !== null && (
        <code className="quiet">
          <span className="unseen">ID </span>
          <bdi>{id}</bdi>
        </code>
      )}{' '}
      {expired === true && <span className="badge">Values expired</span>}{' '}
      <span className="match-probability">
        <span className="unseen">Probability </span>
        {formatProbability(probability)}
      </span>
    </span>
  );
}
