import { randomUUID } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCoordinator } from '../../support/coordinator.js';
import { PEOPLE, startFederation } from '../../support/federation.js';

/** Even odds, and 3 to 1 if the surnames agree: a probability of 0.75, which is only `possible`. */
const DOUBTFUL = `version: 1
entity: person
prior: 0.5
thresholds: { match: 0.9, possible: 0.6 }
comparisons:
  - attribute: surname
    levels:
      - { comparator: exact, m: 0.75, u: 0.25 }
      - { m: 0.25, u: 0.75 }
`;
const OTHERS = `INSERT INTO people VALUES ('=p2', '=1+1', 'Okafor', NULL, 'Hull, "East"'), ('p3', 'Bo', 'Tanaka', NULL, NULL)`;

let federation, coordinator, ida, ivo, rae, rex, enquiries, lee, okafor, tanaka;
beforeAll(async () => {
  federation = await startFederation({ sql: `${PEOPLE}; ${OTHERS}` });
  coordinator = await startCoordinator(federation.partner.directory);
  [ida, ivo] = [await coordinator.user('investigator', 'ida'), await coordinator.user('investigator', 'ivo')];
  [rae, rex] = [await coordinator.user('reviewer', 'rae'), await coordinator.user('reviewer', 'rex')];
  const admin = await coordinator.user('administrator');
  await admin.post('/v1/models', { name: 'doubtful', text: DOUBTFUL, active: true });

  const enquire = (user, values) => user.post('/v1/enquiries', { values, purpose: 'case 2' });
  enquiries = [
    await enquire(ida, { surname: 'Lee', given_name: ['Anne', 'Nan'] }),
    await enquire(ida, { surname: 'Okafor', sex: 'f' }),
    await enquire(ivo, { surname: 'Tanaka' }),
  ];
  [lee, okafor, tanaka] = enquiries.map(({ sites }) => sites[0].matches[0].review);
});
afterAll(async () => {
  await coordinator?.stop();
  await federation?.stop();
});

async function listed(user, query = '') {
  const ids = [];
  for (let after = ''; after !== null;) {
    const { items, next } = await user.get(`/v1/reviews?limit=2&${query}${after}`);
    ids.push(...items.map(({ id }) => id));
    after = next && `&after=${next}`;
  }
  return ids;
}
const undo = (...ids) => Promise.all(ids.map((id) => rae.patch(`/v1/reviews/${id}`, { verdict: 'open' })));

test('the queue is oldest first, and an investigator sees only their own part of it', async () => {
  expect(await listed(rae, 'verdict=open')).toEqual([lee, okafor, tanaka]);
  expect(await listed(rae, 'site=site&entity=person')).toEqual([tanaka, okafor, lee]);
  expect(await listed(ida, 'verdict=open')).toEqual([lee, okafor]);
  for (const query of ['verdict=confirmed', 'site=other', 'entity=other', `job=${randomUUID()}`]) {
    expect(await listed(rae, query)).toEqual([]);
  }
  expect(await ivo.get('/v1/reviews/counts')).toEqual({ open: 1, confirmed: 0, rejected: 0 });
  expect((await ivo.request('GET', `/v1/reviews/${lee}`)).status).toBe(404);
  expect(await ida.get(`/v1/reviews/${lee}`)).toMatchObject({
    ...{ investigator: { username: 'ida' }, purpose: 'case 2', enquiry: enquiries[0].id, job: null },
    ...{ values: { surname: ['Lee'] }, site: 'site', model: { name: 'doubtful', version: 1 } },
    ...{ match: enquiries[0].sites[0].matches[0], verdict: 'open', decidedBy: null, decidedAt: null },
  });
});

test('of two who decide at once, one is told that the other came first, and a verdict can be undone', async () => {
  const path = `/v1/reviews/${lee}`;
  const replies = await Promise.all([
    rae.request('PATCH', path, { verdict: 'confirmed', was: 'open', note: 'Same house' }),
    rex.request('PATCH', path, { verdict: 'rejected', was: 'open', note: 'Her sister' }),
  ]);
  const [won, lost] = replies.sort((left, right) => left.status - right.status);
  expect([won.status, lost.status]).toEqual([200, 409]);
  const { verdict, decidedBy, note } = won.body;
  expect(['confirmed rae Same house', 'rejected rex Her sister']).toContain(
    `${verdict} ${decidedBy.username} ${note}`,
  );
  expect(lost.body.detail).toContain(`${verdict} by ${decidedBy.name}`);

  await ida.post('/v1/enquiries', {
    values: { surname: 'LEE', given_name: ['Nan', 'Anne'] },
    purpose: 'again',
  });
  expect(await ida.get(path)).toEqual(won.body);
  expect(await rex.get('/v1/reviews/counts')).toEqual({ confirmed: 0, rejected: 0, open: 2, [verdict]: 1 });

  const undone = await rex.patch(path, { verdict: 'open', was: verdict });
  expect(undone).toMatchObject({ verdict: 'open', note: '', decidedBy: null, decidedAt: null });
  expect((await rex.request('PATCH', `/v1/reviews/${randomUUID()}`, { verdict: 'open' })).status).toBe(404);
});

test('the labels are the decided pairs, side by side, with nothing that a spreadsheet would run', async () => {
  await rae.patch(`/v1/reviews/${lee}`, { verdict: 'confirmed' });
  await rex.patch(`/v1/reviews/${okafor}`, { verdict: 'rejected', note: '@twin\nperhaps' });
  const { headers, body } = await rae.request('GET', '/v1/reviews/labels.csv?entity=person');
  const none = await rae.get('/v1/reviews/labels.csv?entity=organisation');
  await undo(lee, okafor);

  expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(headers.get('content-disposition')).toBe('attachment; filename="labels.csv"');
  expect(parse(body, { columns: true })).toMatchObject([
    {
      ...{ left_given_name: '["Anne","Nan"]', right_given_name: 'Ann', left_surname: 'Lee', left_sex: '' },
      ...{ left_birth_date: '', right_birth_date: '1980-02-01', label: '1', review: lee, record: 'p1' },
      ...{ site: 'site', model: 'doubtful', model_version: '1', investigator: 'ida', decided_by: 'rae' },
    },
    {
      ...{ right_given_name: "'=1+1", right_city: 'Hull, "East"', left_sex: 'f', right_sex: '' },
      ...{ label: '0', record: "'=p2", decided_by: 'rex', note: "'@twin\nperhaps" },
    },
  ]);
  expect(none).toMatch(/^label,review,.*,note\n$/);
});
