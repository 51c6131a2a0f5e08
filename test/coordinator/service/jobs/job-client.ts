import { expect } from 'vitest';
import { until } from '../../../support/processes.js';

export const sendFile = (user, name: string, content: string | Buffer, query = '') =>
  user.request('POST', `/v1/uploads?name=${encodeURIComponent(name)}${query}`, content, {
    'content-type': 'application/octet-stream',
  });

export async function upload(user, content: string | Buffer, name = 'people.csv') {
  const { status, body } = await sendFile(user, name, content);
  expect(status, JSON.stringify(body)).toBe(201);
  return body;
}

/** Naming the columns spares each job the process that would infer them. */
export const MAPPING = { given_name: ['given_name'], surname: ['surname'], birth_date: ['birth_date'] };

export const startJob = (user, file, request = {}) =>
  user.post('/v1/jobs', {
    upload: file.id,
    entity: 'person',
    purpose: 'case 7',
    mapping: MAPPING,
    ...request,
  });

/** The job, once it has these properties. */
export const jobWhen = (user, { id }, wanted: object = { state: 'finished' }) =>
  until(async () => {
    const job = await user.get(`/v1/jobs/${id}`);
    expect(job).toMatchObject(wanted);
    return job;
  });

export const runJob = async (user, file, request = {}) => jobWhen(user, await startJob(user, file, request));

export async function rowsOf(user, { id }) {
  const lines = await user.get(`/v1/jobs/${id}/download?format=jsonl`);
  return lines.trimEnd().split('\n').map(JSON.parse);
}

/** The site's own people, so that the row with the id `qN` is the record `qN`. */
export async function peopleOf(site, count: number) {
  const { rows } = await site.pool.query(
    `SELECT concat_ws(',', id, given_name, surname, birth_date) AS line FROM people WHERE id LIKE 'q%'
     ORDER BY length(id), id LIMIT $1`,
    [count],
  );
  return ['id,given_name,surname,birth_date', ...rows.map(({ line }) => line)].join('\n');
}
