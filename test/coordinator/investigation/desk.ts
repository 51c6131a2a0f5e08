import { startCoordinator } from '../../support/coordinator.js';
import { PEOPLE, startFederation } from '../../support/federation.js';

/** The same surname is a `match`, and the same city alone is `possible`. */
const MODEL = `version: 1
entity: person
prior: 0.5
thresholds: { match: 0.9, possible: 0.6 }
comparisons:
  - attribute: surname
    levels: [{ comparator: exact, m: 0.99, u: 0.001 }, { m: 0.01, u: 0.999 }]
  - attribute: city
    levels: [{ comparator: exact, m: 0.75, u: 0.25 }, { m: 0.25, u: 0.75 }]
`;

export const SURNAMES = ['Abbot', 'Brook', 'Clark', 'Drake', 'Ellis', 'Frost', 'Grant', 'Hayes'];

/** Each of `SURNAMES` is a record's id too, and its city is that with "ton". */
const ROWS = SURNAMES.map((name) => `('${name}', 'Pat', '${name}', '1970-03-04', '${name}ton')`).join(', ');

export const recordOf = (id: string) => ({ site: 'site', dataset: 'people', id });

/** A site, a coordinator, and a user of each kind. */
export async function startDesk() {
  const site = await startFederation({ sql: `${PEOPLE}; INSERT INTO people VALUES ${ROWS}` });
  await site.set(['roles', 'default', 'budgets'], { enquiriesPerMinute: 'unlimited' });
  const coordinator = await startCoordinator(site.partner.directory);
  const { pool } = coordinator;
  const [ida, ivo, rae, admin] = await Promise.all(
    Object.entries({ ida: 'investigator', ivo: 'investigator', rae: 'reviewer', adam: 'administrator' }).map(
      ([name, role]) => coordinator.user(role, name),
    ),
  );
  await admin.post('/v1/models', { name: 'plain', text: MODEL, active: true });

  const enquire = (user, values) => user.post('/v1/enquiries', { values, purpose: 'case 8' });
  /** The body of a request to merge the records of these surnames. */
  const wanted = async (user, ...surname: string[]) => ({
    enquiry: (await enquire(user, { surname })).id,
    records: surname.map(recordOf),
  });
  return {
    ...{ site, coordinator, pool, ida, ivo, rae, admin, enquire, wanted },
    join: async (user, ...surnames: string[]) =>
      user.post('/v1/entities/merges', await wanted(user, ...surnames)),
    /** The records of each entity, as "Abbot Brook". */
    async groups() {
      const { items } = await admin.get('/v1/entities?limit=200');
      const entities = await Promise.all(items.map(({ id }) => admin.get(`/v1/entities/${id}`)));
      return entities
        .map(({ sources }) =>
          sources
            .flatMap(({ record }) => record ?? [])
            .sort()
            .join(' '),
        )
        .sort();
    },
    async clear() {
      await pool.query(`TRUNCATE coordinator.sources, coordinator.entities, coordinator.entity_terms, coordinator.merges,
        coordinator.rejections, coordinator.reviews, coordinator.proposals, coordinator.settings,
        coordinator.hooks CASCADE`);
      await coordinator.shared.current();
    },
    async stop() {
      await coordinator.stop();
      await site.stop();
    },
  };
}
