import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { stringify } from 'csv-stringify/sync';
import { afterAll, beforeAll, expect, it } from 'vitest';
import type { AuditEntry } from '../../agent/audit/entry.js';
import { readLog } from '../../agent/audit/read-log.js';
import { enquireBatch } from '../../coordinator/enquiry/enquire.js';
import { Ledger } from '../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { noCost, Site } from '../../coordinator/federation/site.js';
import { readSites } from '../../coordinator/federation/folder/cards.js';
import { openFolder } from '../../coordinator/federation/folder/folder.js';
import { parseDraft, parseModel } from '../../coordinator/model/parse-model.js';
import { readNewModel } from '../../coordinator/service/registry/new-model.js';
import { range } from '../../core/collections/range.js';
import { zipfFrequencies } from '../../core/synthetic/frequencies.js';
import { PERSON_ATTRIBUTES, Population } from '../../core/synthetic/population.js';
import { trainAtSite } from '../../deploy/files/train-at-site.js';
import { startFederation } from '../support/federation.js';
import { textTable } from '../support/text-table.js';

const population = new Population({ seed: 3, rows: 1500, frequencies: zipfFrequencies() });
const people = range(0, population.rows).map((index) => population.row(index));
const cellsOf = (person) => PERSON_ATTRIBUTES.map((name) => person[name]);
const ours = range(0, 150).map((index) => population.enquiry(index));
const unseen = range(150, 300).map((index) => population.enquiry(index));

let federation: Awaited<ReturnType<typeof startFederation>>;
let site: Site;

beforeAll(async () => {
  const rows = people.map((person, index) => [String(index), ...cellsOf(person)]);
  federation = await startFederation({ sql: textTable('people', ['id', ...PERSON_ATTRIBUTES], rows) });
  // No minute's limit, or the test would at times have to wait for the next.
  await federation.set(['roles', 'default', 'budgets'], { enquiriesPerMinute: 'unlimited' });
  const headers = PERSON_ATTRIBUTES.map((name) => ({ birth_date: 'dob', surname: 'col7' })[name] ?? name);
  writeFileSync(
    federation.path('ours.csv'),
    stringify([headers, ...ours.map(({ person }) => cellsOf(person))]),
  );
  site = new Site((await readSites(await openFolder(federation.partner.directory)))[0]);
});

afterAll(async () => {
  site?.close();
  await federation?.stop();
});

const train = (...flags: string[]) =>
  federation.run([
    'coordinator',
    'train',
    'partner',
    'ours.csv',
    '--site',
    'site',
    '--map',
    'col7~surname',
    ...flags,
  ]);

function trainHere(changes = {}) {
  return trainAtSite(site, federation.path('ours.csv'), {
    ...{ purpose: 'a test', investigator: 'tester', timeoutMs: 60_000, cost: noCost() },
    ...{ sample: 60, seed: 1, mostIterations: 50, isOneToOne: false, dataset: undefined, draft: undefined },
    ...{ columns: { map: [], ignore: [], types: [] }, format: {}, values: {}, warn() {}, onColumns() {} },
    ...changes,
  });
}

const draftOf = (level: string) =>
  parseDraft(
    'draft.yaml',
    `version: 1
entity: person
prior: learn
comparisons:
  - { attribute: given_name, levels: [{ ${level}, m: 0.9, u: learn }, { m: 0.1, u: learn }] }
  - { attribute: birth_date, levels: [{ comparator: exact, m: learn, u: learn }, { m: learn, u: learn }] }
  - { attribute: sex, levels: [{ comparator: exact, m: learn, u: learn }, { m: learn, u: learn }] }`,
  );

it('learns a model that links unseen people, while no value or id leaves the site', async () => {
  const { status, stderr } = await train('--purpose', 'training', '--out', 'model.yaml');
  expect(status, stderr).toBe(0);

  const entries: AuditEntry[] = [];
  await readLog(federation.databaseUrl, ({ text }) => void entries.push(JSON.parse(text)));
  const steps = new Set(entries.flatMap((entry) => Object.keys(entry.steps ?? {})));
  expect([...steps].sort()).toEqual(['count', 'define', 'select', 'test']);
  expect(entries.filter((entry) => entry.read ?? entry.revealed ?? entry.withheld ?? entry.refused)).toEqual(
    [],
  );
  const used = (measure: string) => entries.reduce((sum, entry) => sum + (entry.used?.[measure] ?? 0), 0);
  expect([used('enquiries'), used('values'), used('reveals')]).toEqual([150, 0, 0]);
  expect(stderr).toContain(`${used('answers').toLocaleString('en')} yes/no answers and 0 values.`);
  const [, candidates, answers] = /takes 150 enquiries, at most (\S+) candidates and at most (\S+) yes/.exec(
    stderr,
  );
  expect(used('candidates')).toBeLessThanOrEqual(Number(candidates.replaceAll(',', '')));
  expect(used('answers')).toBeLessThanOrEqual(Number(answers.replaceAll(',', '')));

  const text = readFileSync(federation.path('model.yaml'), 'utf8');
  expect(text).toContain('birth_date: { left: dob, right: birth_date }');
  expect(readNewModel({ name: 'across', text }, 'tester').entity).toBe('person');
  const model = parseModel('model.yaml', text);
  const enquiries = unseen.map(({ person }) => readEnquiry(model.entity, person, { onUnreadable() {} }));
  const findings = await site.withClient(Date.now() + 60_000, noCost(), (client) =>
    enquireBatch(
      client,
      enquiries,
      { model, purpose: 'a test', reveal: [], timeoutMs: 60_000 },
      new Ledger(),
    ),
  );
  const verdicts = findings.flatMap(({ matches }, index) =>
    matches
      .filter(({ decision }) => decision === 'match')
      .map(({ id }) => id === String(unseen[index].truth)),
  );
  const wanted = unseen.filter(({ truth }) => truth !== undefined).length;
  expect((2 * verdicts.filter(Boolean).length) / (verdicts.length + wanted)).toBeGreaterThan(0.97);
});

it("takes u from the site's counts, and keeps what a draft pins", async () => {
  const cost = noCost();
  const { definition } = await trainHere({ draft: draftOf('comparator: exact'), sample: 150, cost });

  const given = (person) =>
    readEnquiry(definition.entity, { given_name: person.given_name }).get('given_name')?.[0];
  const theirs = people.map(given);
  const agreements = ours.flatMap(({ person, truth }) => {
    const own = given(person);
    return theirs.flatMap((name, row) => (own && name && row !== truth ? [name === own] : []));
  });
  const [exact] = definition.comparisons[0].chances;
  expect(exact.m).toBe(0.9);
  expect(exact.u / (agreements.filter(Boolean).length / agreements.length)).toBeCloseTo(1, 1);
  expect([...cost.ledger.messageBytes.keys()].sort()).toEqual(['count', 'define', 'open', 'select', 'test']);
  expect(cost.ledger.disclosed.values).toBe(0);
});

it.each([
  ['a dataset that the site lacks', { dataset: 'peple' }, /no dataset "peple"/],
  [
    'a draft for another type',
    { draft: parseDraft('d', '{ version: 1, entity: organisation }') },
    /is for "organisation"/,
  ],
  [
    'an attribute that the site lacks',
    { columns: { map: [{ left: 'dob', right: 'born' }], ignore: [], types: [] } },
    /"born" is not an attribute/,
  ],
])('refuses %s before it sends a value', async (_, changes, message) => {
  const cost = noCost();
  await expect(trainHere({ ...changes, cost })).rejects.toMatchObject({
    code: 'bad-input',
    message: expect.stringMatching(message),
  });
  expect(cost.ledger.disclosed.enquiryValues).toBe(0);
});

it('writes no model when the site stops answering part of the way', async () => {
  // Half of this covers the sample, but little of it is left, which training cannot know.
  const spent = { enquiries: 0 };
  await readLog(
    federation.databaseUrl,
    ({ text }) => void (spent.enquiries += JSON.parse(text).used?.enquiries ?? 0),
  );
  const perDay = { enquiries: Math.max(spent.enquiries, 100) + 70 };
  await federation.set(['roles', 'default', 'budgets'], { enquiriesPerMinute: 'unlimited', perDay });

  const { status, stderr } = await train('--purpose', 'training', '--out', 'partial.yaml');
  expect(stderr).toMatch(/incomplete, so nothing was learned.*enquiries a day/);
  expect(stderr).toContain('values of ours');
  expect(status).toBe(3);
  expect(existsSync(federation.path('partial.yaml'))).toBe(false);
});
