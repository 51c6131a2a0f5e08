// Every release must open what each earlier one stored. Never edit a released set to make these pass.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { migrate } from '../../agent/store/migrate.js';
import { INDEX_FORMAT } from '../../agent/store/version.js';
import { addSite } from '../../coordinator/federation/folder/cards.js';
import { openFolder } from '../../coordinator/federation/folder/folder.js';
import { readServiceSettings } from '../../coordinator/service/settings.js';
import { visitor } from '../coordinator/service/accounts/visitors.js';
import { jobWhen, runJob } from '../coordinator/service/jobs/job-client.js';
import { startCoordinator } from '../support/coordinator.js';
import { ANN } from '../support/federation.js';
import { until } from '../support/processes.js';
import { isSignedBy } from '../support/webhook-server.js';
import { bearing, emptyDatabase, FIXTURES, fixtureSets, loadFixtures, rowsOf, serveSite } from './fixture.js';
import { scoresOf } from './model-scores.js';

/** All that the migrations make. An index's own tables, which end in its number, are left out. */
const STRUCTURE = `
  WITH own AS (
    SELECT c.oid, c.oid::regclass::text AS name, relkind FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname IN ('matchtree', 'coordinator', 'coordinator_queue', 'reporting')
      AND relkind IN ('r', 'v') AND relname !~ '_\\d+$')
  SELECT concat_ws(' ', name, attname, format_type(atttypid, atttypmod), attnotnull, attidentity, attstorage,
      (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum)) AS line
    FROM own JOIN pg_attribute ON attrelid = own.oid AND attnum > 0 AND NOT attisdropped
  UNION ALL SELECT name || ' ' || pg_get_constraintdef(c.oid) FROM own JOIN pg_constraint c ON conrelid = own.oid
  UNION ALL SELECT pg_get_indexdef(indexrelid) FROM own JOIN pg_index ON indrelid = own.oid
  ORDER BY 1`;

const structureOf = async (url) => (await rowsOf(url, STRUCTURE)).map(({ line }) => line);

/** The newest index of each dataset, with what decides which rows a lookup finds. */
async function indexesIn(url: string) {
  const indexes = await rowsOf(
    url,
    `SELECT DISTINCT ON (dataset) dataset, id, format FROM matchtree.indexes WHERE stage = 'built' ORDER BY dataset, id DESC`,
  );
  const byDataset = {};
  for (const { dataset, id, format } of indexes) {
    const records = await rowsOf(
      url,
      `SELECT to_jsonb(r) - 'row' AS r FROM matchtree.records_${id} r ORDER BY 1`,
    );
    const values = await rowsOf(
      url,
      `SELECT * FROM matchtree.dictionary_${id} WHERE rows > 0 ORDER BY attribute, value`,
    );
    byDataset[dataset] = { id, format, content: { records, values } };
  }
  return byDataset;
}

async function start(...parameters) {
  const coordinator = await startCoordinator(...parameters);
  onTestFinished(() => coordinator.stop());
  return coordinator;
}

describe.each(fixtureSets())('the fixtures of set %s', (set) => {
  const models = join(FIXTURES, set, 'models');
  const scores = JSON.parse(readFileSync(join(models, 'scores.json'), 'utf8'));

  test.each(Object.keys(scores))('%s.yaml gives the scores that it gave', async (name) => {
    expect(await scoresOf(models, name)).toEqual(scores[name]);
  });

  test('coordinator.yaml means what it meant', async () => {
    vi.stubEnv('DATABASE_URL', 'postgres://db.example.org/desk');
    onTestFinished(() => vi.unstubAllEnvs());
    expect(readServiceSettings(await openFolder(join(FIXTURES, set, 'desk')), {})).toMatchObject({
      ...{
        listen: { host: '127.0.0.1', port: 8080 },
        url: 'https://matchtree.example.org',
        proxies: ['127.0.0.1'],
      },
      ...{ database: { url: 'postgres://db.example.org/desk' }, registration: 'closed', logLevel: 'warn' },
      ...{ uploadBytes: 5_000_000, jobWorkers: 2, phoneRegion: 'GB' },
      oidc: { clientId: 'desk', clientSecret: 'made-up', name: 'Example', approval: 'automatic' },
      extractor: { url: 'https://extractor.example.org', token: 'made-up', version: '3', timeoutMs: 10_000 },
    });
  });

  test('a site and a coordinator go on from where they stopped', async () => {
    const fixtures = await loadFixtures(set);
    const { made, saved, receiver, siteUrl, coordinatorUrl } = fixtures;
    const stored = await indexesIn(siteUrl);
    await addSite(await openFolder(fixtures.path('desk')), fixtures.path('card.json'), {});
    await serveSite(fixtures);
    const coordinator = await start(fixtures.path('desk'), { database: { url: coordinatorUrl } });
    const ada = bearing(coordinator, made.token);

    // Migrating gives the schemas that a new installation has. This fails if a released migration is edited.
    const newSite = await emptyDatabase(inject('postgresUrl'));
    await migrate(newSite);
    expect(await structureOf(siteUrl)).toEqual(await structureOf(newSite));
    expect(await structureOf(coordinatorUrl)).toEqual(await structureOf((await start()).databaseUrl));

    // This fails if keys or packing change while the index's format does not.
    if (stored.people.format === INDEX_FORMAT) {
      const now = await indexesIn(siteUrl);
      expect(now.organisations.id).toBe(stored.organisations.id);
      expect(now.people.id).not.toBe(stored.people.id);
      expect(now.people.content).toEqual(stored.people.content);
    }

    // What was saved reads back. A field may have been added.
    for (const [path, body] of Object.entries(saved)) {
      expect(await ada.get(path), path).toMatchObject(body);
    }
    expect((await coordinator.clientFor({ cookie: made.cookie }).get('/v1/auth/session')).user.username).toBe(
      'ada',
    );
    expect((await visitor(coordinator).logIn('ada', made.password)).status).toBe(200);
    const found = await ada.get(`/v1/entities?filter=${encodeURIComponent("equals(surname, 'Lee')")}`);
    expect(found.items).toMatchObject([{ id: made.entity }]);

    // What was waiting gets done.
    await jobWhen(
      ada,
      { id: made.waiting.job },
      { state: 'finished', complete: true, sites: [{ matched: 1 }] },
    );
    const delivery = await vi.waitUntil(
      () => receiver.calls.find(({ body }) => body.data.merge === made.waiting.merge),
      60_000,
    );
    expect(isSignedBy(made.waiting.secret, delivery)).toBe(true);
    await until(async () => expect(await ada.get('/v1/exports/merges?format=csv')).toContain('automatic'));

    // New work is done, with the stored models, upload, watch, indexes and notes of what was revealed.
    const ask = async (request) =>
      (await ada.post('/v1/enquiries', { purpose: 'case 11', ...request })).sites;
    const answer = (id) => [{ status: 'complete', matches: [{ id, decision: 'match' }] }];
    expect(await ask({ values: ANN })).toMatchObject(answer('p1'));
    const acme = { name: 'Acme Widget Ltd', city: 'Leeds', registration_number: '01234567' };
    expect(await ask({ entity: 'organisation', values: acme })).toMatchObject(answer('o1'));
    expect(await runJob(ada, { id: made.upload })).toMatchObject({ complete: true, sites: [{ matched: 2 }] });
    expect((await ada.post(`/v1/watches/${made.watch}/run`, {})).hits).toEqual([]);

    // The audit log has kept every entry, and has grown on the same chain.
    const before = fixtures.read('audit.jsonl').trimEnd().split('\n');
    const { end } = JSON.parse(before.pop());
    await fixtures.succeed(['agent', 'audit', 'site', '--holds', end.hash, '--export', 'now.jsonl']);
    const after = fixtures.read('now.jsonl').trimEnd().split('\n');
    expect(after.slice(0, before.length)).toEqual(before);
    expect(JSON.parse(after.pop()).end.number).toBeGreaterThan(end.number);
  });
});
