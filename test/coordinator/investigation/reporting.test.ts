import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Exporter } from '../../../coordinator/investigation/reporting/exporter.js';
import { withDatabase } from '../../../core/runtime/postgres.js';
import { joined, startCoordinator } from '../../support/coordinator.js';
import { ANN } from '../../support/federation.js';
import { startInvestigationSite } from '../../support/investigation-site.js';
import { runJob, upload } from '../service/jobs/job-client.js';
import { BOB, foundEntity } from './found-entity.js';

const MANUAL = readFileSync(new URL('../../../docs/reporting.md', import.meta.url), 'utf8');

// Ann is at both sites and Bob at one. Ann's two employers come from the north.
let site, coordinator, admin, ann, bob, job, undone;
beforeAll(async () => {
  site = await startInvestigationSite();
  coordinator = await startCoordinator(['north', 'south'].map((name) => joined(site.partner.address, name)));
  admin = await coordinator.user('administrator', 'ada');
  ann = await foundEntity(admin, ANN);
  bob = await foundEntity(admin, BOB, { sites: ['south'] });
  const source = ann.merge.sources.find((one) => one.site === 'north').id;
  await admin.post('/v1/relations/follow', { source, relation: 'employed-by' });
  await admin.post('/v1/relations', { type: '=1+1,"x"', from: ann.id, to: bob.id, start: '1999' });
  undone = (await admin.post('/v1/entities/merges', { entities: [ann.id, bob.id], note: 'Lee is Marsh' }))
    .merge;
  await admin.post(`/v1/entities/merges/${undone.id}/undo`, {});
  const file = await upload(
    admin,
    'given_name,surname,birth_date\nZed,Quill,1901-01-02\nBob,Marsh,1975-06-30',
  );
  job = await runJob(admin, file, { sites: ['north'] });
});
afterAll(async () => {
  await coordinator?.stop();
  await site?.stop();
});

async function rowsOf(view) {
  const lines = await admin.get(`/v1/exports/${view}?format=jsonl`);
  return lines.split('\n').slice(0, -1).map(JSON.parse);
}
const cellsOf = async (view, columns) =>
  (await rowsOf(view)).map((row) => columns.map((column) => String(row[column])).join(' ')).sort();

test('the views have the columns and types that the manual gives, in its order', async () => {
  const documented = MANUAL.split('\n### ')
    .slice(1)
    .map((section) => [
      /^`(\w+)`/.exec(section)[1],
      [...section.matchAll(/^\| (`.*?`) +\| (\w+)/gm)].flatMap(([, names, type]) =>
        names.match(/\w+/g).map((name) => `${name} ${type}`),
      ),
    ]);
  const { rows } = await coordinator.pool.query(
    `SELECT table_name AS view, json_agg(column_name || ' ' || CASE WHEN udt_name ~ '^(int|bool)' THEN data_type::text
       ELSE udt_name::text END ORDER BY ordinal_position) AS columns
     FROM information_schema.columns WHERE table_schema = 'reporting' GROUP BY 1`,
  );
  expect(Object.fromEntries(rows.map(({ view, columns }) => [view, columns]))).toEqual(
    Object.fromEntries(documented),
  );
  expect((await admin.get('/v1/exports')).items.map(({ name }) => name)).toEqual(
    documented.map(([name]) => name).sort(),
  );
});

test('they count entities, records and overlap, and list matches, merges and relations', async () => {
  expect(await cellsOf('entities', ['type', 'sources', 'records', 'sites'])).toEqual([
    ...['organisation 1 1 1', 'organisation 1 1 1', 'person 2 1 1', 'person 3 2 2'],
  ]);
  expect(await cellsOf('source_counts', ['site', 'dataset', 'records', 'present', 'entities'])).toEqual([
    ...['north organisations 2 2 2', 'north people 1 1 1', 'south people 2 2 2'],
  ]);
  expect(await cellsOf('site_overlap', ['type', 'site', 'other_site', 'entities'])).toEqual([
    'organisation north north 2',
    ...['person north north 1', 'person north south 1', 'person south north 1', 'person south south 2'],
  ]);
  expect(await cellsOf('matches', ['site', 'record', 'decision', 'type', 'job_row', 'job'])).toEqual([
    ...['north p1 match person null null', `north p2 match person 2 ${job.id}`],
    ...['south p1 match person null null', 'south p2 match person null null'],
  ]);
  const merges = await rowsOf('merges');
  const split = merges.find(({ kind }) => kind === 'split');
  expect([merges.length, split.undoes]).toEqual([4, undone.id]);
  expect(merges.filter((merge) => merge.undone_by !== null)).toMatchObject([
    { id: undone.id, undone_by: split.id },
  ]);
  expect(await cellsOf('relations', ['site', 'starts', 'from_entity'])).toEqual(
    ['north null', 'north null', 'null 1999'].map((cells) => `${cells} ${ann.id}`),
  );
  const [mine] = (await admin.get('/v1/ledger?by=user&user=ada')).items;
  const lines = (await rowsOf('ledger')).filter(({ username }) => username === 'ada');
  expect(lines.reduce((sum, { received }) => sum + received, 0)).toBe(mine.bytes.received);
});

test('none holds a value, a purpose or a note', async () => {
  for (const { name } of (await admin.get('/v1/exports')).items) {
    const rows = await rowsOf(name);
    expect(rows, name).not.toEqual([]);
    expect(JSON.stringify(rows)).not.toMatch(/Lee|Marsh|Acme|Engineer|1980-02|2015-03-01|case \d/i);
  }
});

test('the role that the manual makes reads every view, a later one too, and nothing else', async () => {
  const [role, password] = [`reports_${randomBytes(4).toString('hex')}`, randomBytes(8).toString('hex')];
  const sql = /```sql\n(.*?)```/s
    .exec(MANUAL)[1]
    .replaceAll('reports', role)
    .replace('matchtree', 'CURRENT_USER');
  await coordinator.pool.query(`${sql} ALTER ROLE ${role} PASSWORD '${password}';
    CREATE VIEW reporting.later AS SELECT 1 AS one`);
  const { rows: relations } = await coordinator.pool.query(
    `SELECT table_schema || '.' || table_name AS name FROM information_schema.tables
     WHERE table_schema NOT IN ('pg_catalog', 'information_schema')`,
  );
  const url = Object.assign(new URL(coordinator.databaseUrl), { username: role, password });
  await withDatabase(url.href, async (connection) => {
    const outcome = (text) =>
      connection.query(text).then(
        () => 'done',
        ({ code }) => code,
      );
    expect(await outcome('SELECT current_user')).toBe('done');
    for (const { name } of relations) {
      expect(await outcome(`SELECT * FROM ${name}`), name).toBe(
        name.startsWith('reporting.') ? 'done' : '42501',
      );
    }
    expect(await outcome('DELETE FROM reporting.merge_sources')).toBe('42501');
  });
  await coordinator.pool.query(`DROP VIEW reporting.later; DROP OWNED BY ${role}; DROP ROLE ${role}`);
});

test('CSV guards a formula, and JSON Lines keeps it as it is', async () => {
  const table = parse(await admin.get('/v1/exports/relations'), { columns: true });
  expect(table.find(({ site }) => site === '')).toMatchObject({
    type: `'=1+1,"x"`,
    directed: 'true',
    ends: '',
  });
  expect((await rowsOf('relations')).map(({ type }) => type)).toContain('=1+1,"x"');
  expect((await admin.request('GET', '/v1/exports/entitys')).body.detail).toContain('"entities"');
});

test('an export of several chunks is whole, and one that is given up frees its place', async () => {
  await coordinator.pool.query(`INSERT INTO coordinator.ledger
    SELECT one.* FROM (SELECT * FROM coordinator.ledger LIMIT 1) AS one, generate_series(1, 2500)`);
  const { rowCount } = await coordinator.pool.query('SELECT FROM coordinator.ledger');
  expect(parse(await admin.get('/v1/exports/ledger'), { columns: true })).toHaveLength(rowCount);

  const exporter = new Exporter(coordinator.databaseUrl);
  const exports = Array.from({ length: 5 }, () => exporter.asJsonLines({ name: 'ledger' }));
  await Promise.all(exports.slice(0, 3).map((one) => one.next()));
  await expect(exports[3].next()).rejects.toMatchObject({ code: 'limit' });
  await exports[0].return();
  expect((await exports[4].next()).done).toBe(false);
  await Promise.all(exports.map((one) => one.return()));
});

test("a NUL in a site's answer breaks no view, and text that only looks like one is unchanged", async () => {
  const [{ results }] = (
    await coordinator.pool.query('SELECT results FROM coordinator.answers WHERE enquiry = $1', [
      bob.enquiry.id,
    ])
  ).rows;
  Object.assign(results[0].matches[0], { id: 'a\0\0b\\u0000\\\0', label: '\ud800' });
  await coordinator.pool.query('UPDATE coordinator.answers SET results = $2 WHERE enquiry = $1', [
    bob.enquiry.id,
    JSON.stringify(results),
  ]);
  expect(await cellsOf('matches', ['record'])).toContain('a\uFFFD\uFFFDb\\u0000\\\uFFFD');
});
