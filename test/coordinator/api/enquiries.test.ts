import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startCoordinator } from '../../support/coordinator.js';
import { ANN, PEOPLE, startFederation } from '../../support/federation.js';

const PURPOSE = 'case 114';

let federation, coordinator, ann;
beforeAll(async () => {
  federation = await startFederation({
    sql: `${PEOPLE};
      INSERT INTO people VALUES ('p2', 'Bernard', 'Lee', '1955-07-19', 'Leeds', NULL)`,
  });
  coordinator = await startCoordinator(federation.partner.directory);
  ann = await coordinator.user('investigator', 'ingrid');
});
afterAll(async () => {
  await coordinator?.stop();
  await federation?.stop();
});

const enquire = (values = ANN, rest = {}) => ann.post('/v1/enquiries', { values, purpose: PURPOSE, ...rest });

describe('an enquiry through the API', () => {
  it('gives the answer of the command, names its model, and is saved as it was given', async () => {
    const values = { ...ANN, surname: 'Lea', city: ' ', phone: 'unknown', email: 'ann@example.org' };
    const enquiry = await enquire(values);
    const [command] = await federation.ask('partner', values);

    expect(enquiry).toMatchObject({ complete: true, entity: 'person', leftOut: ['phone'], pending: [] });
    expect(enquiry.label).toBe('Ann Lea, born 1980-02-01');
    const [result] = enquiry.sites;
    expect(result).toMatchObject({
      ...{ site: 'site', dataset: 'people', rows: 202, model: { name: 'default-person', version: 1 } },
      ...{ compared: ['given_name', 'surname', 'birth_date'], notCompared: ['email'] },
      disclosed: { enquiryValues: 3, valuesOfNonMatches: 0, values: 4 },
    });
    const { id, weight, probability, reasons, record } = command.matches[0];
    expect(result.matches).toMatchObject([{ id, weight, probability, reasons, record }]);
    const { scale } = result.matches[0];
    expect(1 / (1 + 2 ** -(scale.start + weight))).toBeCloseTo(probability, 9);
    expect(await ann.get(`/v1/enquiries/${enquiry.id}`)).toEqual(enquiry);
  });

  it("puts the investigator and the purpose in the site's audit log, whose bytes are those of the steps", async () => {
    const [{ reference, steps, bytes }] = (await enquire()).sites;
    const { stdout } = await federation.run(['agent', 'audit', 'site', '--json']);
    const call = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .find((one) => one.reference === reference);

    expect(call).toMatchObject({ investigator: 'ingrid (Ingrid)', purpose: PURPOSE });
    const sum = (direction) => steps.reduce((total, step) => total + step.bytes[direction], 0);
    expect({ received: sum('sent'), sent: sum('received') }).toEqual(call.bytes);
    expect(bytes.sent).toBeGreaterThan(sum('sent'));

    const narrowing = steps.filter(({ before }) => before !== null);
    expect(narrowing[0]).toMatchObject({ kind: 'select', before: 202, roundTrip: 2 });
    expect(narrowing[0].lookup.length).toBeGreaterThan(0);
    expect(narrowing.slice(1).map(({ before }) => before)).toEqual(
      narrowing.slice(0, -1).map(({ after }) => after),
    );
    expect(narrowing.at(-1).after).toBe(1);
    expect(coordinator.logged.join()).not.toMatch(/Lee|1980|case 114/);
  });

  it('says that too little was given, which is not "no match"', async () => {
    const [result] = (await enquire({ city: 'York' })).sites;
    expect(result).toMatchObject({ status: 'complete', tooLittleEvidence: true, matches: [] });
  });

  it.each([
    [{ values: { surnme: 'Lee' } }, /"surnme".*Did you mean "surname"/],
    [{ values: { birth_date: '1980-02-31' } }, /"birth_date"/],
    [{ values: { surname: 'unknown' } }, /blank/],
    [{ values: { national_id: 1234567890123456 } }, /"values.national_id" must be text/],
    [{ values: { surname: 'L\0ee' } }, /NUL/],
    [{ values: { 'a\nb': 5 } }, /"values"/],
    [{ sites: ['sight'] }, /no site "sight"/],
    [{ entity: 'persn' }, /Did you mean "person"/],
    [{ purpose: ' ' }, /"purpose" is required by site/],
    [{ deadline: 5 }, /unknown field "deadline".*deadlineMs/],
    [{ model: { name: 'none' } }, /no model "none"/],
  ])('refuses %j, and saves nothing', async (change, detail) => {
    const user = await coordinator.user();
    const { status, body } = await user.request('POST', '/v1/enquiries', {
      values: ANN,
      purpose: PURPOSE,
      ...change,
    });
    expect([status, body.code]).toEqual([400, 'bad-input']);
    expect(body.detail).toMatch(detail);
    expect((await user.get('/v1/enquiries')).items).toEqual([]);
  });

  it('serves 64 users at once, each with their own answer', async () => {
    const { rows } = await federation.pool.query(
      `SELECT id, given_name, surname, birth_date::text FROM people WHERE id LIKE 'q%' LIMIT 64`,
    );
    const found = rows.map(async ({ id, ...values }) => {
      const user = await coordinator.user();
      const { sites } = await user.post('/v1/enquiries', { values, purpose: PURPOSE, deadlineMs: 120_000 });
      return [id, sites[0].matches[0]?.id ?? sites[0].reason];
    });
    expect(await Promise.all(found)).toEqual(rows.map(({ id }) => [id, id]));
  });
});

describe('the history', () => {
  it("is each user's own, in pages, and can be searched", async () => {
    const [user, reviewer, administrator] = await Promise.all(
      ['investigator', 'reviewer', 'administrator'].map((role) => coordinator.user(role)),
    );
    const ids = [];
    for (const values of [ANN, { ...ANN, given_name: 'Zoë' }, { ...ANN, city: 'Hull' }]) {
      ids.unshift((await user.post('/v1/enquiries', { values, purpose: PURPOSE })).id);
    }
    const idsIn = ({ items }) => items.map(({ id }) => id);

    const first = await user.get('/v1/enquiries?limit=2');
    const second = await user.get(`/v1/enquiries?limit=2&after=${first.next}`);
    expect([...idsIn(first), ...idsIn(second), second.next]).toEqual([...ids, null]);
    expect(second.items[0]).toMatchObject({ complete: true, matches: 1, possibles: 0, incomplete: [] });
    expect(idsIn(await user.get('/v1/enquiries?search=lee+ZOE'))).toEqual([ids[1]]);

    expect(idsIn(await reviewer.get('/v1/enquiries'))).toEqual([]);
    expect((await reviewer.request('GET', `/v1/enquiries/${ids[0]}`)).status).toBe(404);
    expect((await reviewer.request('GET', '/v1/enquiries?everyone=true')).status).toBe(403);
    expect(idsIn(await administrator.get('/v1/enquiries?everyone=true&limit=3'))).toEqual(ids);
    const whyNot = { site: 'site', values: { given_name: 'Bernard' } };
    expect((await administrator.request('POST', `/v1/enquiries/${ids[0]}/why-not`, whyNot)).status).toBe(404);
  });

  it('shows a site as incomplete if the coordinator died before it had the answer', async () => {
    const { id } = await enquire();
    await coordinator.pool.query('DELETE FROM coordinator.answers WHERE enquiry = $1', [id]);
    expect(await ann.get(`/v1/enquiries/${id}`)).toMatchObject({
      complete: false,
      pending: ['site'],
      sites: [],
    });

    await coordinator.pool.query(`UPDATE coordinator.enquiries SET deadline = '2000-01-01' WHERE id = $1`, [
      id,
    ]);
    const lost = await ann.get(`/v1/enquiries/${id}`);
    expect(lost).toMatchObject({ complete: false, pending: [], sites: [{ status: 'incomplete' }] });
    expect((await ann.get('/v1/enquiries?limit=1')).items).toMatchObject([
      { complete: false, incomplete: ['site'] },
    ]);
  });
});

describe('why not this record?', () => {
  const asker = async () => {
    const { id } = await enquire();
    return (sought) => ann.post(`/v1/enquiries/${id}/why-not`, { site: 'site', ...sought });
  };

  it('scores a record that is named by its values, and says how far short it is', async () => {
    const whyNot = await asker();
    const { outcome, detail, records } = await whyNot({ values: { given_name: 'Bernard', city: 'Leeds' } });

    expect(outcome).toBe('explained');
    expect(detail).toMatch(/^Record p2 is [\d.]+ bits short.*given_name \(different\)/);
    expect(records).toMatchObject([{ id: 'p2', decision: 'non-match', record: { surname: ['Lee'] } }]);
    const levels = records[0].reasons.slice(0, 4).map(({ level }) => level);
    expect(levels).toEqual(['different', 'exact', 'different', 'missing']);

    const reported = await whyNot({ values: { given_name: 'Ann' } });
    expect(reported.records).toEqual((await enquire()).sites[0].matches);
  });

  it('tells nothing of a crowd, of nobody, or of an attribute that the site lacks', async () => {
    const whyNot = await asker();
    expect(await whyNot({ values: { city: 'York' } })).toMatchObject({ outcome: 'too-many', records: [] });
    expect(await whyNot({ values: { city: 'Hull' } })).toMatchObject({ outcome: 'not-found' });
    expect(await whyNot({ values: { email: 'a@example.org' } })).toMatchObject({ outcome: 'not-allowed' });
  });

  it('takes an id only where the site grants that, and audits it', async () => {
    const whyNot = await asker();
    expect(await whyNot({ id: 'p2' })).toMatchObject({ outcome: 'not-allowed', records: [] });

    await federation.set(['roles', 'default', 'datasets', 'people', 'byId'], true);
    expect((await whyNot({ id: 'p2' })).records).toMatchObject([{ id: 'p2', decision: 'non-match' }]);
    expect(await whyNot({ id: 'p9' })).toMatchObject({ outcome: 'not-found' });
    // An id is no evidence, so the policy still withholds a record of which the enquiry knew nothing.
    expect((await whyNot({ id: 'q7' })).records).toMatchObject([{ withheld: true, record: null }]);
    expect((await federation.run(['agent', 'audit', 'site'])).stdout).toContain('found by id: "q7"');
  });
});

describe('the sites', () => {
  it('are listed with their datasets and terms, and their entity types make the form', async () => {
    const site = await ann.get('/v1/sites/site');
    expect(site).toMatchObject({
      ...{ health: 'up', purposeRequired: true, budgets: { perEnquiry: { reveals: 10 } } },
      datasets: [{ name: 'people', entity: 'person', rows: 202, mostAlike: 3 }],
    });
    expect(site.datasets[0].attributes).toContainEqual({
      name: 'surname',
      type: 'surname',
      access: 'compare',
      revealed: true,
    });
    const { certificate } = JSON.parse(readFileSync(federation.partner.cardPath, 'utf8'));
    expect(new Date(site.certificateExpiresAt)).toEqual(new Date(new X509Certificate(certificate).validTo));
    expect(await ann.get('/v1/sites')).toEqual({ items: [site], next: null });

    const [person] = (await ann.get('/v1/entity-types')).items;
    const compared = person.attributes
      .filter(({ comparedAt }) => comparedAt.length > 0)
      .map(({ name }) => name);
    expect([person.name, ...compared]).toEqual(['person', 'given_name', 'surname', 'birth_date', 'city']);
  });
});
