import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { ANN, PEOPLE, startFederation } from '../support/federation.js';
import { addEntities } from '../support/many-entities.js';
import { until } from '../support/processes.js';
import { NAMES_MODEL, peopleOfYork, reviewByTown } from '../support/reviewed-people.js';
import { startWebhookServer } from '../support/webhook-server.js';
import {
  expectAtOnce,
  lockTable,
  pause,
  refusalPast,
  startCappedCoordinator,
  trained,
} from './api-coordinator.js';
import { SCALE } from './fuzz.js';
import { copies } from './model-files.js';
import { naming, STATED } from './stated-limits.js';

const mostOf = (what: string) => STATED.get(what).most;

const WHY_NOT = 'records that "why not" may name by values';

describe.runIf(SCALE > 1)('investigations at a coordinator with a capped heap', () => {
  let site, extractor, coordinator, admin, pool, template;
  beforeAll(async () => {
    site = await startFederation({
      sql: `${PEOPLE}; INSERT INTO people
        SELECT 'h' || n, 'Hal' || chr(96 + n), 'Marsh', NULL, 'Hull' FROM generate_series(1, ${mostOf(WHY_NOT)}) AS n`,
    });
    extractor = await startWebhookServer();
    coordinator = await startCappedCoordinator({ site, service: { extractor: { url: extractor.url } } });
    ({ admin, pool } = coordinator);
    await admin.post('/v1/models', { name: 'names', text: NAMES_MODEL, active: true });
    await addEntities(pool, admin.id, [{ id: 'a', values: { given_name: ['Pat'], surname: ['Quill'] } }]);
    [template] = (await pool.query('SELECT reading FROM coordinator.sources')).rows;
  });
  beforeEach(() =>
    pool.query(`TRUNCATE coordinator.sources, coordinator.entities, coordinator.entity_terms, coordinator.merges,
      coordinator.hooks, coordinator.settings CASCADE`),
  );
  afterAll(async () => {
    await coordinator?.stop();
    await extractor?.stop();
    await site?.stop();
  });

  /** Entities of so many records each, all of Pat Quill at this site. They are not in the index of terms. */
  async function seedEntities(count: number, records = 1, at = 'north'): Promise<string[]> {
    const { rows } = await pool.query(
      `WITH wanted AS (SELECT gen_random_uuid() AS entity FROM generate_series(1, $1)),
       sources AS (
         INSERT INTO coordinator.sources
           (id, key, type, site, dataset, record, label_pattern, purpose, state, reading, read_at, entity)
         SELECT CASE WHEN n = 1 THEN entity ELSE gen_random_uuid() END, entity || ' ' || n, 'person', $3, 'people',
           entity || ' ' || n, '', '', 'present', $4, now(), entity
         FROM wanted, generate_series(1, $2) AS n RETURNING id, number, entity),
       merges AS (
         INSERT INTO coordinator.merges (id, kind, owner, note) SELECT entity, 'manual', $5, '' FROM wanted),
       holds AS (INSERT INTO coordinator.merge_sources SELECT entity, id, true FROM sources)
       INSERT INTO coordinator.entities SELECT id, number, 'person', $6 FROM sources WHERE id = entity RETURNING id`,
      [count, records, at, template.reading, admin.id, { entity: { users: [], records: [{ site: at }] } }],
    );
    return rows.map(({ id }) => id);
  }
  const merge = (entities: string[]) => admin.request('POST', '/v1/entities/merges', { entities });
  const enquire = (changes = {}) =>
    admin.post('/v1/enquiries', { values: ANN, purpose: 'a test', ...changes });

  it('makes an entity of the stated size, and refuses to merge a hundred such', async () => {
    const what = 'sources of an entity';
    const most = mostOf(what);
    const made = await merge([...(await seedEntities(1, most - 1)), ...(await seedEntities(1))]);
    expect(made).toMatchObject({ status: 201, body: { entities: [{ records: most }] } });
    const { id } = made.body.entities[0];
    expect((await admin.get(`/v1/entities/${id}`)).sources).toHaveLength(most);

    expect(await merge([id, ...(await seedEntities(1))])).toMatchObject(refusalPast(what));
    expect(await merge([id, ...(await seedEntities(99, most))])).toMatchObject(refusalPast(what));
  });

  it('finds the oldest of the stated number of entities at once, and of ten times as many in ten pages', async () => {
    const most = mostOf('entities that one search examines');
    const filter = encodeURIComponent("regexp(entity.records.site, 'uth$')");
    const pages = async (after = '') => {
      const { items, next } = await admin.get(`/v1/entities?filter=${filter}${after}`);
      const ids = items.map(({ id }) => id);
      return ids.length > 0 || next === null ? [ids] : [ids, ...(await pages(`&after=${next}`))];
    };
    const oldest = await seedEntities(1, 1, 'south');
    await seedEntities(most - 1);
    expect(await pages()).toEqual([oldest]);
    await seedEntities(9 * most);
    expect(await pages()).toEqual([...copies(9, () => []), oldest]);
  });

  async function relate(from: string, others: string[]) {
    await pool.query(
      `INSERT INTO coordinator.relations (type, directed, from_source, to_source, attributes, owner)
       SELECT 'paid', true, $1, unnest($2::uuid[]), '{}', $3`,
      [from, others, admin.id],
    );
  }
  async function neighbourhood(user, id: string) {
    const { relations, truncated } = await user.get(`/v1/entities/${id}/neighbourhood?depth=3`);
    return [relations.length, truncated];
  }

  it('gives a neighbourhood of the stated size whole, and cuts a larger one to it', async () => {
    const most = mostOf('relations in a neighbourhood');
    const [hub] = await seedEntities(1);
    await relate(hub, await seedEntities(most));
    expect(await neighbourhood(admin, hub)).toEqual([most, false]);
    await relate(hub, await seedEntities(9 * most));
    expect(await neighbourhood(admin, hub)).toEqual([most, true]);
  });

  it('looks behind the stated number of hidden relations, and no further', async () => {
    const most = mostOf('relations examined for each step of one');
    const ida = await coordinator.user();
    const entityFilters = { investigator: "equals(entity.records.site, 'south')" };
    await admin.patch('/v1/settings', { entityFilters });
    const [hub, seen] = await seedEntities(2, 1, 'south');
    await relate(hub, [seen]);
    await relate(hub, await seedEntities(most - 1));
    expect(await neighbourhood(ida, hub)).toEqual([1, false]);
    await relate(hub, await seedEntities(9 * most));
    expect(await neighbourhood(ida, hub)).toEqual([0, true]);
  });

  it('erases the stated number of records by words, and none of ten times as many', async () => {
    const what = "records that an erasure's `words` fit";
    const erase = () => admin.request('POST', '/v1/erasures', { words: ['Pat Quill'] });
    const left = async () => (await pool.query('SELECT FROM coordinator.sources')).rowCount;
    await seedEntities(mostOf(what));
    expect([(await erase()).status, await left()]).toEqual([201, 0]);
    await seedEntities(10 * mostOf(what));
    expect(await erase()).toMatchObject(refusalPast(what));
    expect(await left()).toBe(10 * mostOf(what));
  });

  /** The route, a request to it, and SQL that copies the first row `$1` times. */
  const COUNTED = {
    hooks: async () => [
      '/v1/hooks',
      (index) => ({ name: `hook ${index}`, event: 'before-merge', refuseIf: 'equals(a, 1)', reason: 'No.' }),
      `INSERT INTO coordinator.hooks (name, event, refuse_if, reason, owner)
       SELECT n, event, refuse_if, reason, owner FROM coordinator.hooks, generate_series(1, $1) AS n`,
    ],
    async 'watches of a user'() {
      const { id } = await enquire();
      const columns = 'owner, name, mode, every_seconds, enquiry, entity, written, purpose, description';
      return [
        '/v1/watches',
        () => ({ enquiry: id, mode: 'off' }),
        `INSERT INTO coordinator.watches (id, ${columns})
         SELECT gen_random_uuid(), ${columns} FROM coordinator.watches, generate_series(1, $1)`,
      ];
    },
  };

  it.each(Object.keys(COUNTED))('makes the last, and none of fifty sent with it: %s', async (what) => {
    const [path, bodyOf, copyFirst] = await COUNTED[what]();
    await admin.post(path, bodyOf('first'));
    await pool.query(copyFirst, [mostOf(what) - 2]);
    const answers = await Promise.all(copies(51, (index) => admin.request('POST', path, bodyOf(index))));
    expect(answers.sort((left, right) => left.status - right.status)).toMatchObject([
      { status: 201 },
      ...copies(50, () => refusalPast(what)),
    ]);
  });

  it("heeds a hook's reply of the stated size, and takes a larger one for a failure", async () => {
    const most = mostOf("bytes in a hook's reply");
    const hook = await startWebhookServer();
    onTestFinished(() => hook.stop());
    await admin.post('/v1/hooks', { name: 'wordy', event: 'before-merge', url: hook.url, timeoutMs: 30_000 });
    const mergeAfter = async (bytes) => {
      hook.answer = () => ({ body: '{"allow":true}'.padEnd(bytes) });
      return merge(await seedEntities(2));
    };
    expect((await mergeAfter(most)).status).toBe(201);
    for (const bytes of [most + 1, 1000 * most]) {
      const detail = expect.stringMatching(naming(most));
      expect(await mergeAfter(bytes)).toMatchObject({ status: 409, body: { detail } });
    }
  });

  it('runs the stated number of exports at once, of ten times as many', async () => {
    const release = await lockTable(coordinator, 'entities');
    const exports = copies(10 * mostOf('exports at once'), () =>
      admin.request('GET', '/v1/exports/entities'),
    );
    await expectAtOnce('exports at once', exports, release);
  });

  const extract = (user, text: string) => user.request('POST', '/v1/extractions', { text });

  it("reads an extraction service's reply of the stated size, full of mentions, and no larger one", async () => {
    const what = "an extraction service's reply";
    const words = 25_000;
    const mentions = copies(Math.floor(mostOf(what) / 70), (index) => {
      const start = 4 * (index % words);
      return { kind: 'person', start, end: start + 3, text: 'Ann', score: 1 };
    });
    const extractWith = async (bytes) => {
      extractor.answer = () => ({ body: JSON.stringify({ results: [{ mentions }] }).padEnd(bytes) });
      return extract(await coordinator.user(), 'Ann '.repeat(words));
    };
    expect((await extractWith(mostOf(what))).body.items[0].mentions).toHaveLength(words);
    for (const bytes of [mostOf(what) + 1, 10 * mostOf(what)]) {
      expect(await extractWith(bytes)).toMatchObject(refusalPast(what));
    }
  });

  it.each([
    ['files, or texts, in progress for a user', (most) => [1, 10 * most]],
    ['files, or texts, in progress in all', (most) => [most, 4]],
  ])('reads the stated number of texts, of several times as many: %s', async (what, crowdFor) => {
    const [users, each] = crowdFor(mostOf(what));
    const senders = await Promise.all(copies(users, () => coordinator.user()));
    let release;
    const released = new Promise((resolve) => (release = resolve));
    extractor.answer = () => released.then(() => ({ body: { results: [{ mentions: [] }] } }));
    const requests = senders.flatMap((user) => copies(each, (index) => extract(user, `Text ${index}`)));
    await expectAtOnce(what, requests, release);
  });

  it('explains the stated number of records, and none of a crowd', async () => {
    const { id } = await enquire();
    const whyNot = (city) => admin.post(`/v1/enquiries/${id}/why-not`, { site: 'site', values: { city } });
    expect((await whyNot('Hull')).records).toHaveLength(mostOf(WHY_NOT));
    const detail = expect.stringMatching(naming(mostOf(WHY_NOT)));
    expect(await whyNot('York')).toMatchObject({ outcome: 'too-many', detail, records: [] });
  });

  it('has the stated number of enquiries at a stalled site, while the others wait within their deadlines', async () => {
    const most = mostOf('connections to one site');
    const patient = [];
    const addPatient = async (count) => {
      patient.push(...copies(count, () => enquire({ deadlineMs: 200_000, purpose: 'patient' })));
      const saved = "SELECT FROM coordinator.enquiries WHERE purpose = 'patient'";
      await until(async () => expect((await pool.query(saved)).rowCount).toBe(patient.length));
    };
    const hastyReason = async () => (await enquire({ deadlineMs: 300 })).sites[0].reason;
    const resume = await pause('agent serve');

    await addPatient(most - 1);
    expect(await hastyReason()).not.toMatch(/busy/);
    await addPatient(1);
    await until(async () =>
      expect(await hastyReason()).toContain(`${most} connections to the site were busy`),
    );
    await addPatient(4 * most);
    resume();
    const found = { complete: true, sites: [{ matches: [{ id: 'p1' }] }] };
    expect(await Promise.all(patient)).toMatchObject(patient.map(() => found));
  });

  it('learns from the stated number of reviews, and from that many of the newest of five times as many', async () => {
    const most = mostOf('reviews that a training learns from');
    await reviewByTown(admin, await peopleOfYork(site.pool));
    const columns = `owner, purpose, entity, site, dataset, model_name, model_version, description_key, record_key,
      distance, read_at`;
    /** Each is of another name. One in `every` is confirmed, and those agree on the town. */
    const seedReviews = (count, every) =>
      pool.query(
        `INSERT INTO coordinator.reviews (id, written, match, verdict, ${columns})
         SELECT gen_random_uuid(), name || jsonb_build_object('city', ARRAY[city]),
           match::jsonb || jsonb_build_object('id', name::text, 'record', name || '{"city": ["York"]}'),
           CASE city WHEN 'York' THEN 'confirmed' ELSE 'rejected' END, ${columns}
         FROM (SELECT * FROM coordinator.reviews ORDER BY number LIMIT 1) AS first, (
           SELECT CASE n % $2 WHEN 0 THEN 'York' ELSE 'Paris' END AS city, jsonb_build_object(
             'given_name', ARRAY[translate(left(md5('g' || $2 || n), 7), '0123456789', 'ghiklmnoru')],
             'surname', ARRAY[translate(left(md5('s' || $2 || n), 9), '0123456789', 'ghiklmnoru')]) AS name
           FROM generate_series(1, $1) AS n) AS made`,
        [count, every],
      );
    const examples = async () => {
      const { error, result } = await trained(admin, { kind: 'reviews' });
      return error ?? [result.examples.matches, result.examples.nonMatches];
    };
    const { rowCount: reviewed } = await pool.query('SELECT FROM coordinator.reviews');
    await seedReviews(most - reviewed, 2);
    expect(await examples()).toEqual([most / 2, most / 2]);
    await seedReviews(3 * most, 3);
    await seedReviews(most, 4);
    expect(await examples()).toEqual([most / 4, (3 * most) / 4]);
  });
});
