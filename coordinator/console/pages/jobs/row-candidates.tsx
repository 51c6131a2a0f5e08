import { type ReactElement, useState } from 'react';
import { Link } from 'wouter';
import { plural } from '../../../../core/format/numbers.js';
import type { JobRow, RowResult } from '../../../api/schemas/jobs.js';
import type { Match } from '../../../api/schemas/matches.js';
import type { Values } from '../../../api/schemas/shapes.js';
import { Incomplete } from '../../parts/match/incomplete.js';
import { MatchDetail } from '../../parts/match/match-detail.js';
import { MatchHeading } from '../../parts/match/match-heading.js';

interface RowCandidatesProps {
  readonly row: JobRow;
  readonly isCancelled: boolean;
}

export function RowCandidates({ row, isCancelled }: RowCandidatesProps): ReactElement {
  const { id, values, pending, results } = row;
  const candidates = results
    .flatMap((result) =>
      result.matches.map((match, index) => ({ key: `${keyOf(result)}/${index}`, result, match })),
    )
    .sort((left, right) => right.match.probability - left.match.probability);
  const whole = results.filter(({ status }) => status === 'complete');
  const unsearched = whole.filter(({ tooLittleEvidence }) => tooLittleEvidence);
  const barren = whole.filter(
    ({ dataset, total, tooLittleEvidence }) => dataset !== null && total === 0 && !tooLittleEvidence,
  );
  return (
    <li className="job-row">
      <p>
        <code>{id}</code> <span>{Object.values(values).flat().join(' · ')}</span>
      </p>
      <div>
        {candidates.map(({ key, ...candidate }) => (
          <Candidate key={key} values={values} {...candidate} />
        ))}
        {results.map((result) => (
          <Shortfall key={keyOf(result)} result={result} />
        ))}
        {pending.length > 0 &&
          (isCancelled ? (
            <Incomplete site={pending.join(', ')} reason="The job was cancelled before it answered." />
          ) : (
            <p>
              <span className="badge">Waiting</span> for {pending.join(', ')}
            </p>
          ))}
        {unsearched.length > 0 && (
          <p>
            <span className="badge doubt">Too little to go on</span> No record could reach the threshold at{' '}
            {placesOf(unsearched)}.
          </p>
        )}
        {barren.length > 0 && <p className="quiet">No candidates at {placesOf(barren)}.</p>}
      </div>
    </li>
  );

  /** A site with several datasets may have answered for only some of them. */
  function placesOf(some: readonly RowResult[]): string {
    const isAlone = (own: string): boolean => results.filter(({ site }) => site === own).length === 1;
    return some.map(({ site, dataset }) => (isAlone(site) ? site : `${site} (${dataset ?? ''})`)).join(', ');
  }
}

function keyOf({ site, dataset }: RowResult): string {
  return `${site}/${dataset ?? ''}`;
}

/** What the listed candidates leave out. */
function Shortfall({ result }: { readonly result: RowResult }): ReactElement {
  const { site, status, reason, matches, total } = result;
  return (
    <>
      {total > matches.length && (
        <p className="quiet">
          {plural(total - matches.length, 'more record')} at {site} reached the threshold.
        </p>
      )}
      {status === 'incomplete' && <Incomplete site={site} reason={reason} />}
    </>
  );
}

interface CandidateProps {
  readonly values: Values;
  readonly result: RowResult;
  readonly match: Match;
}

/** Its detail is drawn only once opened, since a page can hold thousands. */
function Candidate({ values, result, match }: CandidateProps): ReactElement {
  const [isOpen, setIsOpen] = useState(false);
  const { site, dataset, model, reused } = result;
  return (
    <details className="job-candidate" onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
      <summary>
        <small>{site}</small> <MatchHeading match={match} />
      </summary>
      {isOpen && (
        <div className="stack">
          <MatchDetail values={values} match={match} />
          <small>
            From {dataset} at {site}
            {model && `, by version ${model.version} of the model ${model.name}`}.
            {reused && ' Reused from an earlier job.'}{' '}
            {match.review !== null && <Link href={`/reviews?pair=${match.review}`}>See its review</Link>}
          </small>
        </div>
      )}
    </details>
  );
}
