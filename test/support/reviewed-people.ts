import { expect } from 'vitest';
import type { Pool } from '../../core/runtime/postgres.js';

/** It knows nothing of towns. A whole name is `possible`, and with the birth date a match. */
export const NAMES_MODEL = `version: 1
entity: person
prior: 0.001
thresholds: { match: 0.95, possible: 0.5 }
comparisons:
  - { attribute: given_name, levels: [{ comparator: exact, m: 0.9, u: 0.01 }, { m: 0.1, u: 0.99 }] }
  - { attribute: surname, levels: [{ comparator: exact, m: 0.9, u: 0.01 }, { m: 0.1, u: 0.99 }] }
  - { attribute: birth_date, levels: [{ comparator: exact, m: 0.9, u: 0.001 }, { m: 0.1, u: 0.999 }] }
`;

/** The 200 people of York in `PEOPLE`. */
export async function peopleOfYork(site: Pool) {
  const { rows } = await site.query(
    `SELECT id, given_name, surname, birth_date::text, city FROM people WHERE id LIKE 'q%' ORDER BY id`,
  );
  return rows;
}

/**
 * With `NAMES_MODEL` active, a job finds 12 clear matches and 24 names. A name is confirmed if the town agrees
 * too, and rejected if it does not.
 */
export async function reviewByTown(admin, people) {
  const lines = people.slice(0, 36).map(({ given_name, surname, birth_date }, index) => {
    const rest = [`${birth_date},York`, ',York', ',Paris'][index % 3];
    return `${given_name},${surname},${rest}\n`;
  });
  const upload = await admin.post(
    '/v1/uploads?name=york.csv',
    `given_name,surname,birth_date,city\n${lines.join('')}`,
    {
      'content-type': 'application/octet-stream',
    },
  );
  const job = await admin.post('/v1/jobs', { upload: upload.id, entity: 'person', purpose: 'Case 14' });
  await expect
    .poll(async () => (await admin.get(`/v1/jobs/${job.id}`)).state, { timeout: 60_000 })
    .toBe('finished');
  const { items } = await admin.get(`/v1/reviews?job=${job.id}`);
  for (const { id, values } of items) {
    await admin.patch(`/v1/reviews/${id}`, { verdict: values.city[0] === 'York' ? 'confirmed' : 'rejected' });
  }
  return job;
}
