import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { eraseFromWatches, expireHits } from '../../../../coordinator/investigation/watches/forget.js';
import { withTransaction } from '../../../../core/runtime/postgres.js';
import { startCoordinator } from '../../../support/coordinator.js';
import { until } from '../../../support/processes.js';
import {
  gist,
  GRANT,
  hitsOf,
  ROLE,
  run,
  startWatchedSite,
  untilCurrent,
  untilSite,
  watchFor,
} from './watching.js';

/** Even odds, and `agreeing` to 1 - `agreeing` if the surnames agree. */
const modelOf = (agreeing) => `version: 1
entity: person
prior: 0.5
thresholds: { match: 0.9, possible: 0.6 }
comparisons:
  - attribute: surname
    levels: [{ comparator: exact, m: ${agreeing}, u: ${1 - agreeing} }, { m: ${1 - agreeing}, u: ${agreeing} }]
`;
const SURE = modelOf(0.9375);
const DOUBTFUL = modelOf(0.75);

/** So long that a test's own request is all that makes a watch fall due. */
const STANDING = { mode: 'standing', everySeconds: 31 * 86_400 };

let site, coordinator, admin, ida;
beforeAll(async () => {
  site = await startWatchedSite();
  coordinator = await startCoordinator(site.partner.directory);
  [admin, ida] = [await coordinator.user('administrator'), await coordinator.user('investigator', 'ida')];
  await admin.post('/v1/models', { name: 'doubtful', text: DOUBTFUL });
  await admin.post('/v1/models', { name: 'sure', text: SURE, active: true });
});
afterEach(async () => {
  await coordinator.pool.query('DELETE FROM coordinator.watches');
  await site.set([...GRANT, 'watch'], true);
  await site.set([...ROLE, 'budgets'], { enquiriesPerMinute: 'unlimited' });
});
afterAll(async () => {
  await coordinator?.stop();
  await site?.stop();
});

const insert = (id, surname, given = 'Kim') =>
  site.pool.query('INSERT INTO people (id, surname, given_name) VALUES ($1, $2, $3)', [id, surname, given]);

const allFallDue = () => coordinator.pool.query('UPDATE coordinator.watch_sites SET due_at = now()');

async function spent() {
  const { rows } = await coordinator.pool.query(
    `SELECT sum(sent + received)::integer AS bytes, sum(enquiries)::integer AS enquiries,
       count(*)::integer AS lines FROM coordinator.ledger`,
  );
  return rows[0];
}

describe('on request', () => {
  test('reports a record when it comes, changes and goes, and not what the enquiry showed', async () => {
    await insert('a1', 'Adler');
    const watch = await watchFor(ida, { surname: 'Adler' });
    expect(watch.sites).toMatchObject([{ status: 'complete', matches: [{ id: 'a1', decision: 'match' }] }]);
    expect((await run(ida, watch)).hits).toEqual([]);

    await insert('a2', 'Adler');
    expect((await run(ida, watch)).hits).toMatchObject([
      { kind: 'new', record: 'a2', was: null, match: { record: { given_name: ['Kim'] } } },
    ]);
    await site.pool.query(
      `UPDATE people SET given_name = 'Irene' WHERE id = 'a2'; DELETE FROM people WHERE id = 'a1'`,
    );
    expect((await run(ida, watch)).hits).toMatchObject([
      { kind: 'stopped', record: 'a1', was: 'match', match: null },
      { kind: 'changed', record: 'a2', changed: ['given_name'] },
    ]);

    const before = await spent();
    expect(await run(ida, watch)).toMatchObject({ hits: [], watch: { unseen: 3 } });
    expect((await spent()).enquiries).toBe(before.enquiries);

    const [first] = await hitsOf(ida, watch);
    expect(await admin.post('/v1/hits/seen', { hits: [first.id] })).toEqual({ unseen: 0 });
    expect(await ida.get('/v1/hits/counts')).toEqual({ unseen: 3 });
    expect(await ida.post('/v1/hits/seen', { hits: [first.id] })).toEqual({ unseen: 2 });
    expect(gist((await ida.get('/v1/hits?unseen=true')).items)).toEqual(['changed a2', 'stopped a1']);
  });

  test("is its owner's alone, though an administrator may see it and switch it off", async () => {
    const watch = await watchFor(ida, { surname: 'Lee' });
    const path = `/v1/watches/${watch.id}`;
    const ivo = await coordinator.user();
    const statusOf = async (user, ...call) => (await user.request(...call)).status;
    for (const call of [
      ['GET', path],
      ['PATCH', path, { mode: 'off' }],
      ['DELETE', path],
      ['POST', `${path}/run`],
      ['GET', `/v1/hits?watch=${watch.id}`],
      ['POST', '/v1/watches', { enquiry: watch.enquiry }],
    ]) {
      expect(await statusOf(ivo, ...call), call.join(' ')).toBe(404);
    }
    expect(await statusOf(ivo, 'GET', '/v1/watches?everyone=true')).toBe(403);
    expect((await ivo.get('/v1/watches')).items).toEqual([]);

    expect((await admin.get('/v1/watches?everyone=true')).items).toEqual([watch]);
    expect(await statusOf(admin, 'POST', `${path}/run`)).toBe(404);
    expect(await statusOf(admin, 'PATCH', path, { mode: 'standing' })).toBe(403);
    await admin.patch(path, { mode: 'off' });
    expect((await ida.request('POST', `${path}/run`)).body).toMatchObject({ status: 409, detail: /is off/ });
    await ida.delete(path);
    expect(await statusOf(ida, 'GET', path)).toBe(404);
  });

  test('follows its model to a new version, and queues a doubtful match for review', async () => {
    await admin.post('/v1/models', { name: 'changing', text: SURE });
    await insert('b1', 'Baker');
    const watch = await watchFor(ida, { surname: 'Baker' }, {}, { model: { name: 'changing' } });
    await run(ida, watch);
    await admin.post('/v1/models', { name: 'changing', text: DOUBTFUL });

    const { hits } = await run(ida, watch);
    expect(hits).toMatchObject([
      { kind: 'changed', was: 'match', changed: [], match: { probability: expect.closeTo(0.75) } },
    ]);
    expect(await ida.get(`/v1/reviews/${hits[0].match.review}`)).toMatchObject({ verdict: 'open' });
  });

  test('says nothing more of a pair that a reviewer has rejected', async () => {
    const watch = await watchFor(ida, { surname: 'Carver' }, {}, { model: { name: 'doubtful' } });
    await insert('c1', 'Carver');
    const [{ match }] = (await run(ida, watch)).hits;
    await admin.patch(`/v1/reviews/${match.review}`, { verdict: 'rejected' });

    await site.pool.query(`UPDATE people SET given_name = 'Ray' WHERE id = 'c1'`);
    await insert('c2', 'Carver');
    expect(gist((await run(ida, watch)).hits)).toEqual(['new c2']);
  });

  test('has a match merged that an automatic rule chooses', async () => {
    const rule = { name: 'dunns', when: `equals(surname, 'Dunn')`, automatic: true };
    await admin.patch('/v1/settings', { mergeRules: [rule] });
    const watch = await watchFor(ida, { surname: 'Dunn' });
    await insert('d1', 'Dunn');
    await run(ida, watch);
    await until(async () => expect(JSON.stringify((await ida.get('/v1/entities')).items)).toContain('Dunn'));
  });

  test('shows a rule the records that matched before, as rivals of a hit', async () => {
    const rules = ['equals(match.rivals, 0)', 'equals(match.rivals, 1)'].map((when) => ({
      ...{ name: when, automatic: true },
      when: `equals(surname, 'Dyer') and ${when}`,
    }));
    await insert('y1', 'Dyer');
    const watch = await watchFor(ida, { surname: 'Dyer' });
    await admin.patch('/v1/settings', { mergeRules: rules });
    await insert('y2', 'Dyer');
    await run(ida, watch);
    await until(async () => {
      const [{ id }] = (await ida.get(`/v1/entities?filter=equals(surname,'Dyer')`)).items;
      const { items } = await ida.get(`/v1/entities/${id}/merges`);
      expect(items).toMatchObject([{ rule: 'equals(match.rivals, 1)' }]);
    });
  });

  test('is erased with a record that it alone has matched, even if that has stopped matching', async () => {
    const watches = [];
    for (const surname of ['Eames', 'Eaton', 'Eden']) {
      watches.push(await watchFor(ida, { surname }));
      await insert(surname, surname);
      await run(ida, watches.at(-1));
    }
    await site.pool.query(`DELETE FROM people WHERE id = 'Eaton'`);
    await run(ida, watches[1]);

    const records = ['Eames', 'Eaton'].map((id) => ({ site: 'site', dataset: 'people', id }));
    expect((await admin.post('/v1/erasures', { records })).erased).toMatchObject({
      watches: 2,
      enquiries: 2,
    });
    expect((await ida.get('/v1/watches')).items).toMatchObject([{ id: watches[2].id }]);
  });

  test('does not repeat a hit whose values have expired or been erased', async () => {
    const [watch, onEve] = [
      await watchFor(ida, { surname: 'Ellis' }),
      await watchFor(ida, { surname: 'Ellis', given_name: 'Eve' }),
    ];
    await insert('e1', 'Ellis', 'Eve');
    await insert('e2', 'Ellis');
    await run(ida, watch);
    const erased = await withTransaction(coordinator.pool, (connection) =>
      eraseFromWatches(connection, { records: [], keys: [], words: ['Eve Ellis'] }),
    );
    expect(erased).toEqual({ watches: 1, hits: 1 });
    expect((await ida.request('GET', `/v1/watches/${onEve.id}`)).status).toBe(404);
    const { rows } = await coordinator.pool.query(
      'SELECT s::text FROM coordinator.watch_sites s UNION ALL SELECT h::text FROM coordinator.hits h',
    );
    expect(JSON.stringify(rows)).not.toMatch(/\b(Eve|e1)\b/);

    expect(await expireHits(coordinator.pool, new Date(0))).toBe(0);
    expect(await expireHits(coordinator.pool, new Date(Date.now() + 60_000))).toBe(1);
    await insert('e3', 'Ellis');
    await run(ida, watch);
    expect(await hitsOf(ida, watch)).toMatchObject([
      { record: null, match: null },
      { record: 'e2', match: null },
      { record: 'e3', match: { id: 'e3' } },
    ]);
  });
});

describe('standing', () => {
  test('needs the right to watch, which a run on request does not', async () => {
    await site.set([...GRANT, 'watch'], false);
    const watch = await watchFor(ida, { surname: 'Frost' }, STANDING);
    await untilSite(ida, watch, {
      status: 'incomplete',
      reason: expect.stringContaining('does not let us watch'),
    });
    await insert('f1', 'Frost');
    expect(gist((await run(ida, watch)).hits)).toEqual(['new f1']);

    await site.set([...GRANT, 'watch'], true);
    await insert('f2', 'Frost');
    await untilCurrent(ida, watch);
    expect(gist(await hitsOf(ida, watch))).toEqual(['new f1', 'new f2']);
  });

  test('keeps the matches of one that passes a budget, asks no more in vain, and runs the rest of its batch', async () => {
    await insert('g1', 'Grant');
    const [greedy, modest] = [
      await watchFor(ida, { surname: 'Grant' }, STANDING),
      await watchFor(ida, { surname: 'Hale' }, STANDING),
    ];
    await Promise.all([untilCurrent(ida, greedy), untilCurrent(ida, modest)]);
    await site.set([...ROLE, 'budgets', 'perEnquiry'], { reveals: 1 });
    await site.pool.query(`DELETE FROM people WHERE id = 'g1'`);
    await Promise.all([insert('g2', 'Grant'), insert('g3', 'Grant'), insert('h1', 'Hale')]);
    await allFallDue();

    await untilSite(ida, greedy, {
      status: 'incomplete',
      reason: expect.stringContaining('1 reveals'),
      matches: [{ id: 'g1' }],
    });
    await untilSite(ida, modest, { status: 'complete', matches: [{ id: 'h1' }] });
    expect(await hitsOf(ida, greedy)).toEqual([]);
    const before = await spent();
    await ida.patch(`/v1/watches/${greedy.id}`, { mode: 'standing' });
    await untilCurrent(ida, modest);
    expect((await spent()).enquiries).toBe(before.enquiries);

    await site.set([...ROLE, 'budgets', 'perEnquiry'], { reveals: 2 });
    await untilCurrent(ida, greedy);
    expect(gist(await hitsOf(ida, greedy))).toEqual(['stopped g1', 'new g2', 'new g3']);
  });

  test("leaves a part of the day's budget to people", async () => {
    const watch = await watchFor(ida, { surname: 'Irwin' });
    await coordinator.pool.query('UPDATE coordinator.job_usage SET enquiries_in_day = 8000');
    await ida.patch(`/v1/watches/${watch.id}`, STANDING);
    await untilSite(ida, watch, { status: 'incomplete', reason: expect.stringContaining('their share') });
    expect((await run(ida, watch)).watch.sites).toMatchObject([{ status: 'complete', reason: null }]);
    await coordinator.pool.query('DELETE FROM coordinator.job_usage');
  });

  test('does not run for a disabled user, or when it is not standing', async () => {
    const leaver = await coordinator.user();
    const [left, active] = [
      await watchFor(leaver, { surname: 'Jonas' }, STANDING),
      await watchFor(ida, { surname: 'Jonas' }, STANDING),
    ];
    const resting = await watchFor(ida, { surname: 'Jonas' });
    await untilCurrent(leaver, left);
    await admin.patch(`/v1/users/${leaver.id}`, { status: 'disabled' });
    await insert('j1', 'Jonas');
    await allFallDue();
    await untilCurrent(ida, active);

    expect(
      await Promise.all([active, left, resting].map(async (one) => gist(await hitsOf(admin, one)))),
    ).toEqual([['new j1'], [], []]);
    await untilSite(admin, left, { status: 'incomplete', reason: expect.stringContaining('disabled') });
  });

  test('1,000 quiet ones cost under 1 % of running them afresh, in bytes on the wire', async () => {
    const watch = await watchFor(ida, { surname: 'Nobody' }, STANDING);
    await untilCurrent(ida, watch);
    // Copies, each with a surname of its own. `make bench-watches` makes all of its watches through the API.
    await coordinator.pool.query(
      `WITH copies AS (
         INSERT INTO coordinator.watches (id, written, owner, name, mode, every_seconds, enquiry, entity, purpose, description)
         SELECT gen_random_uuid(), json_build_object('surname', ARRAY[translate(n::text, '0123456789', 'bcdfghjklm')]),
           owner, name, mode, every_seconds, enquiry, entity, purpose, description
         FROM coordinator.watches, generate_series(1001, 1999) AS n RETURNING id)
       INSERT INTO coordinator.watch_sites (watch, site, matches, is_complete) SELECT id, 'site', '[]', true FROM copies`,
    );
    const round = async () => {
      const [before, began] = [await spent(), new Date()];
      await allFallDue();
      await until(async () => {
        const current = await coordinator.pool.query(
          'SELECT FROM coordinator.watch_sites WHERE checked_at >= $1',
          [began],
        );
        expect(current.rowCount).toBe(1000);
      });
      return Object.fromEntries(
        Object.entries(await spent()).map(([name, sum]) => [name, sum - before[name]]),
      );
    };

    await insert('k1', 'Somebody');
    const [afresh, quiet] = [await round(), await round()];
    expect(afresh.enquiries).toBe(1000);
    expect(quiet).toMatchObject({ enquiries: 0, lines: 1 });
    expect(quiet.bytes).toBeGreaterThan(0);
    expect(quiet.bytes / afresh.bytes).toBeLessThan(0.01);
    expect(coordinator.logged.join()).not.toMatch(/Adler|Ellis|Grant|case 8/);
  });
});
