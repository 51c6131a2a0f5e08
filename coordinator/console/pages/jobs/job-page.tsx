import '../../parts/panel-list.css';
import './jobs.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import { plural } from '../../../../core/format/numbers.js';
import type { Job } from '../../../api/schemas/jobs.js';
import { refresh, useGet } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Confirm } from '../../parts/confirm.js';
import { Facts } from '../../parts/facts.js';
import { Page } from '../../parts/page.js';
import { Failure, Loaded } from '../../parts/states.js';
import { formatProbability, spoken, Time } from '../../parts/words.js';
import { describeSource } from './column-sources.js';
import { JobState } from './job-progress.js';
import { JobRows } from './job-rows.js';
import { SiteProgress } from './site-progress.js';

export function JobPage({ id }: { readonly id: string }): ReactElement {
  const path = `/v1/jobs/${encodeURIComponent(id)}`;
  const [, navigate] = useLocation();
  const reading = useGet<Job>(path, { every: (last) => last?.state === 'running' && 1000 });
  const steering = useMutation({
    mutationFn: (verb: 'cancel' | 'retry') => request('POST', `${path}/${verb}`),
    onSettled: () => refresh(path),
  });
  const job = reading.data;

  async function remove(): Promise<void> {
    await request('DELETE', path);
    navigate('/jobs', { replace: true });
  }

  const actions = job && (
    <>
      {job.state === 'running' && (
        <button type="button" disabled={steering.isPending} onClick={() => steering.mutate('cancel')}>
          Cancel the job
        </button>
      )}
      <a className="button" href={`${path}/download?format=csv`} download>
        Download CSV
      </a>
      <a className="button" href={`${path}/download?format=jsonl`} download>
        JSON Lines
      </a>
      <Confirm verb="Delete" subject="this job" act={remove}>
        Its rows and results go for good. The ledger and the sites' audit logs keep their record of it.
      </Confirm>
    </>
  );
  const summary = (
    <>
      <Link href="/jobs">Jobs</Link>
      {job && (
        <>
          {' '}
          · {plural(job.rows, 'row')} · <JobState job={job} />
        </>
      )}
    </>
  );
  return (
    <Page title={job?.name ?? 'Job'} tabTitle="Job" summary={summary} actions={actions}>
      <Failure error={steering.error} />
      <Loaded query={reading} what="the job">
        {(loaded) => (
          <>
            {loaded.state !== 'running' && !loaded.complete && (
              <div className="notice bad" role="alert">
                <span>
                  <strong>These results are incomplete.</strong> Some rows lack a site's whole answer, so they
                  may have matches that are not listed.
                </span>
                <button type="button" disabled={steering.isPending} onClick={() => steering.mutate('retry')}>
                  Retry those rows
                </button>
              </div>
            )}
            {loaded.warnings.length > 0 && <p className="notice doubt">{loaded.warnings.join('\n')}</p>}
            <SiteProgress job={loaded} />
            <JobFacts job={loaded} />
            <JobRows job={loaded} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function JobFacts({ job }: { readonly job: Job }): ReactElement {
  const columns = Object.entries(job.mapping).map(
    ([attribute, sources]) => [spoken(attribute), sources.map(describeSource).join(', ')] as const,
  );
  const least = job.scoreThreshold === null ? "the model's threshold" : formatProbability(job.scoreThreshold);
  return (
    <details className="panel job-facts">
      <summary>
        Details <span className="quiet">{job.purpose !== '' && `· ${job.purpose}`}</span>
      </summary>
      <Facts
        of={{
          'Asked by': job.investigator.name,
          'Entity type': spoken(job.entity),
          Candidates: `The best ${job.numMatches}, from ${least}`,
          Started: <Time at={job.createdAt} />,
          Ended: job.finishedAt && <Time at={job.finishedAt} />,
        }}
      />

      <Facts of={{ 'Row ID': job.idColumn ?? "The row's number", ...Object.fromEntries(columns) }} />
    </details>
  );
}
