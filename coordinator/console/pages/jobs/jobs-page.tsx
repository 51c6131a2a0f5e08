import './jobs.css';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import { formatCount } from '../../../../core/format/numbers.js';
import type { Job } from '../../../api/schemas/jobs.js';
import { usePages } from '../../api/queries.js';
import { Page } from '../../parts/page.js';
import { Empty, Paged } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { useWhose } from '../../parts/whose.js';
import { Time } from '../../parts/words.js';
import { JobState, Progress, tallyOf } from './job-progress.js';

export function JobsPage(): ReactElement {
  const { everyone, whoseSwitch } = useWhose('jobs');
  const pages = usePages<Job>('/v1/jobs', {
    query: { everyone: everyone || undefined },
    every: (jobs = []) => jobs.some(({ state }) => state === 'running') && 2000,
  });
  const actions = (
    <>
      {whoseSwitch}
      <Link href="/jobs/new" className="button primary">
        New job
      </Link>
    </>
  );
  const empty = (
    <Empty title="No jobs yet">
      <Link href="/jobs/new">Upload a file</Link> to find the best candidates for each of its rows. A job
      carries on after you close this page.
    </Empty>
  );
  return (
    <Page title="Jobs" summary="An enquiry for every row of a file." actions={actions}>
      <Paged pages={pages} what="jobs" empty={empty}>
        {(jobs) => (
          <Table label="Jobs">
            <thead>
              <tr>
                <th>File</th>
                <th>State</th>
                <th>Answered</th>
                <th className="number">Rows</th>
                <th>Sites</th>
                {everyone && <th>By</th>}
                <th>Started</th>
              </tr>
            </thead>
            <tbody>
              {jobs.map((job) => (
                <tr key={job.id}>
                  <th scope="row" className="job-name">
                    <Link href={`/jobs/${job.id}`}>{job.name}</Link>
                    <small>{job.purpose}</small>
                  </th>
                  <td>
                    <JobState job={job} />
                  </td>
                  <td>
                    <Progress label={job.name} tally={tallyOf(job)} />
                  </td>
                  <td className="number">{formatCount(job.rows)}</td>
                  <td className="job-site-names">{job.sites.map(({ site }) => site).join(', ')}</td>
                  {everyone && <td>{job.investigator.name}</td>}
                  <td>
                    <Time at={job.createdAt} />
                  </td>
                </tr>
              ))}
            </tbody>
          </Table>
        )}
      </Paged>
    </Page>
  );
}
