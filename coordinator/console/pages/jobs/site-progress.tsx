import type { ReactElement } from 'react';
import { formatBytes, formatCount } from '../../../../core/format/numbers.js';
import type { Job } from '../../../api/schemas/jobs.js';
import { totalOf } from '../../api/bytes.js';
import { Progress } from './job-progress.js';

export function SiteProgress({ job }: { readonly job: Job }): ReactElement {
  const isRunning = job.state === 'running';
  return (
    <ul className="panel-list" aria-label="Progress by site">
      {job.sites.map(({ site, done, incomplete, reused, matched, problem, bytes }) => {
        const unanswered = job.rows - done;
        const hasGap = incomplete > 0 || (unanswered > 0 && !isRunning);
        return (
          <li key={site} className="site-progress" data-gap={hasGap}>
            <strong>{site}</strong>
            <Progress label={site} tally={{ total: job.rows, done, incomplete }} />
            <div className="row">
              {incomplete > 0 && <span className="badge bad">{formatCount(incomplete)} incomplete</span>}
              {unanswered > 0 && (
                <span className={isRunning ? 'badge' : 'badge bad'}>
                  {formatCount(unanswered)} {isRunning ? 'to go' : 'unanswered'}
                </span>
              )}
              {(matched > 0 || done > incomplete) && (
                <span>
                  {formatCount(matched)} with candidates{reused > 0 && `, ${formatCount(reused)} reused`}
                </span>
              )}
            </div>
            <small>{formatBytes(totalOf(bytes))}</small>
            {problem !== null && <p className={hasGap ? 'gap' : 'wait'}>{problem}</p>}
          </li>
        );
      })}
    </ul>
  );
}
