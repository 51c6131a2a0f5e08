import { type ReactElement, useEffect, useState } from 'react';
import type { Job, JobRow } from '../../../api/schemas/jobs.js';
import { refresh, usePages } from '../../api/queries.js';
import { Segments } from '../../parts/field.js';
import { Empty, Paged } from '../../parts/states.js';
import { RowCandidates } from './row-candidates.js';

const FILTERS = [
  ['', 'All'],
  ['matched', 'With candidates'],
  ['unmatched', 'Without'],
  ['incomplete', 'Incomplete'],
] as const;

export function JobRows({ job }: { readonly job: Job }): ReactElement {
  const path = `/v1/jobs/${job.id}/rows`;
  const isRunning = job.state === 'running';
  const isCancelled = job.state === 'cancelled';
  const [only, setOnly] = useState<(typeof FILTERS)[number][0]>('');
  const pages = usePages<JobRow>(path, {
    query: { only },
    every: (rows = []) =>
      (isRunning || (!isCancelled && rows.some(({ pending }) => pending.length > 0))) && 2000,
  });
  // The last rows arrive between the last reading and the job's end.
  useEffect(() => {
    void refresh(path);
  }, [path, job.finishedAt]);

  const hasExpired = (pages.data ?? []).some(({ results }) =>
    results.some(({ matches }) => matches.some(({ expired }) => expired === true)),
  );
  const empty = (
    <Empty title={isRunning ? 'No such rows so far' : 'No such rows'}>
      {job.complete ? 'Every site answered for every row.' : 'Not every site has answered for every row.'}
    </Empty>
  );
  return (
    <>
      <div className="row apart">
        <h2>Rows</h2>
        <Segments label="Which rows" value={only} options={FILTERS} onChange={setOnly} />
      </div>
      {hasExpired && (
        <p className="notice doubt">
          The values that the sites revealed have expired. Each candidate's ID, decision and probability
          remain.
        </p>
      )}
      <Paged pages={pages} what="rows" empty={empty}>
        {(rows) => (
          <ul className="panel-list" aria-label="Rows">
            {rows.map((row) => (
              <RowCandidates key={row.number} row={row} isCancelled={isCancelled} />
            ))}
          </ul>
        )}
      </Paged>
    </>
  );
}
