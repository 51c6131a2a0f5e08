import type { ReactElement } from 'react';
import type { Job } from '../../../api/schemas/jobs.js';

export interface Tally {
  readonly total: number;
  /** Complete or not. */
  readonly done: number;
  readonly incomplete: number;
}

/** A row counts once for each site. */
export function tallyOf({ rows, sites }: Job): Tally {
  return {
    total: rows * sites.length,
    done: sites.reduce((sum, { done }) => sum + done, 0),
    incomplete: sites.reduce((sum, { incomplete }) => sum + incomplete, 0),
  };
}

/** The figure counts whole answers only, so that a job with a gap never reads 100 %. */
export function Progress({ label, tally }: { readonly label: string; readonly tally: Tally }): ReactElement {
  const percentOf = (count: number): number => (100 * count) / Math.max(1, tally.total);
  const answered = percentOf(tally.done - tally.incomplete);
  const figure = Math.floor(answered);
  return (
    <div className="job-progress" role="progressbar" aria-label={label} aria-valuenow={figure}>
      <div>
        <span style={{ width: `${answered}%` }} />
        {tally.incomplete > 0 && (
          <span className="lost" style={{ width: `${percentOf(tally.incomplete)}%` }} />
        )}
      </div>
      {figure} %
    </div>
  );
}

export function JobState({ job }: { readonly job: Job }): ReactElement {
  switch (job.state) {
    case 'running':
      return <span className="badge">Running</span>;
    case 'cancelled':
      return <span className="badge doubt">Cancelled</span>;
    case 'finished':
      return job.complete ? (
        <span className="badge good">Complete</span>
      ) : (
        <span className="badge bad">Incomplete</span>
      );
  }
}
