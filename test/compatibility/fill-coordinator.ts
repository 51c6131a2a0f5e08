import { expect } from 'vitest';
import { BOB, foundEntity } from '../coordinator/investigation/found-entity.js';
import { PASSWORD, visitor } from '../coordinator/service/accounts/visitors.js';
import { runJob, startJob, upload } from '../coordinator/service/jobs/job-client.js';
import { startCoordinator } from '../support/coordinator.js';
import { ANN } from '../support/federation.js';
import { NAMES_MODEL, peopleOfYork, reviewByTown } from '../support/reviewed-people.js';
import { until } from '../support/processes.js';
import { bearing, rowsOf } from './fixture.js';

const FILE = 'id,given_name,surname,birth_date\nr1,Ann,Lee,1980-02-01\nr2,Bob,Marsh,1975-06-30';
const OWN_TYPE = {
  text: `version: 1
entity: ./vessel.yaml
prior: 0.01
thresholds: { match: 0.9, possible: 0.5 }
comparisons: [{ attribute: name, levels: [{ comparator: exact, m: 0.9, u: 0.001 }, { m: 0.1, u: 0.999 }] }]
`,
  entityText: 'version: 1\nname: vessel\nattributes: { name: { type: text } }\n',
};

/** Uses a coordinator until each of its tables has a row. Gives `saved` answers of its API, and what a test needs to know. */
export async function fillCoordinator(desk: string, { siteUrl, coordinatorUrl, receiver }) {
  const database = { url: coordinatorUrl };
  const people = await peopleOfYork({ query: async (sql) => ({ rows: await rowsOf(siteUrl, sql) }) });
  const first = await startCoordinator(desk, { database });
  const [ada, ida] = [
    await first.user('administrator', 'ada', PASSWORD),
    await first.user('investigator', 'ida'),
  ];
  const browser = visitor(first);
  await browser.logIn('ada');
  await visitor(first).logIn('ida', 'not her password');
  await browser.request('POST', `/v1/users/${ida.id}/reset`);

  const { paths, ...known } = await investigate(ada, people, siteUrl, receiver);
  await first.stop();

  // Without workers, and with a receiver that fails, work is left waiting. It is Ida's, so Ada's things stay still.
  const second = await startCoordinator(desk, { database, jobWorkers: 0 });
  const admin = bearing(second, ada.token);
  const waiting = await leaveWork(admin, bearing(second, ida.token), people.at(-1), receiver);
  const saved = {};
  for (const path of paths) {
    saved[path] = await admin.get(path);
  }
  // Proposals are taken each second, so stopping at once nearly always leaves this one. If not, run it again.
  const { id, ...values } = people.at(-2);
  await bearing(second, ida.token).post('/v1/enquiries', { values, purpose: 'case 10' });
  await second.stop();

  const secrets = { token: ada.token, password: PASSWORD, cookie: browser.jar.header() };
  return { saved, ...secrets, ...known, waiting: { ...waiting, proposed: id } };
}

async function investigate(ada, people, siteUrl: string, receiver) {
  await ada.post('/v1/models', { name: 'names', text: NAMES_MODEL, active: true });
  await ada.post('/v1/models', { name: 'vessels', ...OWN_TYPE });
  const { hook, secret } = await ada.post('/v1/hooks', {
    name: 'hits',
    event: 'hit',
    url: `${receiver.url}/hits`,
  });
  const refusal = { refuseIf: 'gt(birth_date.count, 1)', reason: 'Their dates of birth differ.' };
  const filter = await ada.post('/v1/hooks', { name: 'one birth', event: 'before-merge', ...refusal });

  const [ann, bob] = [await foundEntity(ada, ANN), await foundEntity(ada, BOB)];
  await ada.post('/v1/relations/follow', { source: ann.record, relation: 'employed-by' });
  await ada.post('/v1/relations', { type: 'knows', from: ann.id, to: bob.id, start: '2019' });
  await ada.put(`/v1/entities/${ann.id}/pins/city`, { source: ann.record, text: 'Leeds' });
  await ada.post('/v1/entities/rejections', { entities: [ann.id, bob.id], note: 'Colleagues.' });
  await ada.post('/v1/extractions', { text: 'Ann Lee, born 1 February 1980, left Leeds.' });
  const [text] = (await ada.get('/v1/extractions')).items;
  await ada.post('/v1/erasures', { words: ['Nobody Known'], note: 'Request 1' });

  const file = await upload(ada, FILE);
  const job = await runJob(ada, file, { idColumn: 'id' });
  await reviewByTown(ada, people);
  const refit = { name: 'refitted', entity: 'person', labels: { kind: 'reviews' }, matcher: 'naive-bayes' };
  const training = `/v1/models/trainings/${(await ada.post('/v1/models/trainings', refit)).id}`;
  await until(async () => expect(await ada.get(training)).toMatchObject({ state: 'finished' }));

  const watch = await ada.post('/v1/watches', { enquiry: bob.enquiry.id, mode: 'on-request' });
  await rowsOf(siteUrl, `UPDATE people SET city = 'Whitby' WHERE id = 'p2'`);
  expect((await ada.post(`/v1/watches/${watch.id}/run`, {})).hits).toHaveLength(1);
  await until(async () => expect(await ada.get(`/v1/hooks/${hook.id}`)).toMatchObject({ pending: 0 }));

  const paths = [
    ...[
      'settings',
      'erasures',
      'hits',
      'reviews?verdict=confirmed&limit=2',
      'reviews?verdict=rejected&limit=2',
    ],
    ...['models/names/1', 'models/vessels/1', 'models/refitted/1', 'ledger?by=user&user=ada'],
    ...[`enquiries/${ann.enquiry.id}`, `jobs/${job.id}`, `jobs/${job.id}/rows`, `watches/${watch.id}`],
    ...['', '/merges', '/rejections'].map((part) => `entities/${ann.id}${part}`),
    ...[
      `relations?entity=${ann.id}`,
      `extractions/${text.id}`,
      `hooks/${filter.hook.id}`,
      `hooks/${hook.id}/deliveries`,
    ],
  ].map((path) => `/v1/${path}`);
  return { paths: [...paths, training], entity: ann.id, upload: file.id, watch: watch.id, hitSecret: secret };
}

async function leaveWork(admin, ida, { id, ...values }, receiver) {
  receiver.answer = () => ({ status: 503 });
  const { secret } = await admin.post('/v1/hooks', {
    name: 'merges',
    event: 'merge',
    url: `${receiver.url}/merges`,
  });
  const { merge } = await foundEntity(ida, values);
  const job = await startJob(
    ida,
    await upload(ida, `id,${Object.keys(values)}\n${id},${Object.values(values)}`),
  );
  const rule = {
    name: 'York',
    when: `gte(match.probability, 0.9) and equals(city, 'York')`,
    automatic: true,
  };
  await admin.patch('/v1/settings', { mergeRules: [rule] });
  return { job: job.id, merge: merge.id, secret };
}
