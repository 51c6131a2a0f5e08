import { afterAll, beforeAll, expect, test } from 'vitest';
import { startCoordinator } from '../../support/coordinator.js';
import { startInvestigationSite, INVESTIGATION } from '../../support/investigation-site.js';

const MODEL = `version: 1
entity: person
prior: 0.5
thresholds: { match: 0.9, possible: 0.6 }
comparisons:
  - attribute: surname
    levels: [{ comparator: exact, m: 0.99, u: 0.001 }, { m: 0.01, u: 0.999 }]
  - attribute: birth_date
    levels: [{ comparator: exact, m: 0.6, u: 0.4 }, { m: 0.4, u: 0.6 }]
`;

let site, coordinator, admin;
beforeAll(async () => {
  site = await startInvestigationSite({
    sql: `${INVESTIGATION}; ALTER TABLE people ALTER birth_date TYPE text USING to_char(birth_date::date, 'DD/MM/YYYY');
      INSERT INTO people (id, surname, birth_date) VALUES
        ('Abbot', 'Abbot', '29/09/1982'), ('Brook', 'Brook', '04/03/1970'), ('Clark', 'Clark', '06/05/1971')`,
    settings: [[['datasets', 'people', 'dateOrder'], 'dmy']],
  });
  coordinator = await startCoordinator(site.partner.directory);
  admin = await coordinator.user('administrator');
  await admin.post('/v1/models', { name: 'plain', text: MODEL, active: true });
});
afterAll(async () => {
  await coordinator?.stop();
  await site?.stop();
});

async function merge(surname, others = {}) {
  const enquiry = await admin.post('/v1/enquiries', { values: { surname, ...others }, purpose: 'case 8' });
  const records = [{ site: 'site', dataset: 'people', id: surname }];
  return (await admin.post('/v1/entities/merges', { enquiry: enquiry.id, records })).entities[0].id;
}

const search = async (filter) =>
  (await admin.get(`/v1/entities?filter=${encodeURIComponent(filter)}`)).items.map(({ id }) => id);

test('a date that a site spells day first is one value with the same day in ISO form', async () => {
  const abbot = await merge('Abbot');
  const brook = await merge('Brook', { birth_date: '1970-03-04' });
  expect(await search(`equals(birth_date, '1982-09-29')`)).toEqual([abbot]);
  expect(await search('equals(birth_date.count, 1)')).toEqual([brook, abbot]);
});

test('one that could be either of two days is not guessed, and is known once the entity is read', async () => {
  const clark = await merge('Clark', { birth_date: '1971-06-05' });
  expect(await search(`equals(entity.differing, 'birth_date')`)).toEqual([clark]);
  expect(await search(`equals(birth_date, '1971-05-06')`)).toEqual([]);
  await admin.post(`/v1/entities/${clark}/read`);
  expect(await search(`equals(birth_date, '1971-05-06')`)).toEqual([clark]);
});
