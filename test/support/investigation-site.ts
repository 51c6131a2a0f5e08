import { editSiteFile } from '../../agent/admin/edit-site-file.js';
import { PEOPLE, startSiteFolder } from './federation.js';

/**
 * Besides `PEOPLE`: Bob Marsh (`p2`), Acme Widgets Ltd (`o1`), Birch Haulage plc (`o2`) and Cobalt Mining Ltd (`o3`).
 * Ann Lee (`p1`) has been an engineer at Acme since 2015, and was a clerk at Birch before. Bob directs Acme.
 */
export const INVESTIGATION = `${PEOPLE};
  INSERT INTO people VALUES ('p2', 'Bob', 'Marsh', '1975-06-30', 'Hull', NULL);
  CREATE TABLE organisations (id text PRIMARY KEY, name text, city text, registration_number text);
  INSERT INTO organisations VALUES
    ('o1', 'Acme Widgets Ltd', 'Leeds', '01234567'),
    ('o2', 'Birch Haulage plc', 'Hull', '07654321'),
    ('o3', 'Cobalt Mining Ltd', 'York', '05550001');
  CREATE TABLE employments (
    id serial PRIMARY KEY, person text, organisation text, role text, started date, ended date);
  INSERT INTO employments (person, organisation, role, started, ended) VALUES
    ('p1', 'o1', 'Engineer', '2015-03-01', NULL),
    ('p1', 'o2', 'Clerk', '2009-09-14', '2015-02-27'),
    ('p2', 'o1', 'Director', '2001-01-15', NULL)`;

export const EMPLOYED_BY = {
  table: 'employments',
  key: 'id',
  from: { dataset: 'people', column: 'person' },
  to: { dataset: 'organisations', column: 'organisation' },
  start: 'started',
  end: 'ended',
  attributes: { role: 'role' },
};

const RIGHTS = { reread: true, watch: true, follow: ['employed-by'] };

/**
 * As `startFederation`, with the datasets `people` and `organisations`, the relation `employed-by`, and every right
 * to them in the role `default`. `settings` are further `[path, value]` pairs for agent.yaml.
 */
export async function startInvestigationSite({ sql = INVESTIGATION, settings = [], ...options } = {}) {
  const site = await startSiteFolder({ sql, ...options });
  const granted = ['roles', 'default', 'datasets'];
  const all = [
    [['datasets', 'organisations'], { entity: 'organisation', table: 'organisations', key: 'id' }],
    [['relations'], { 'employed-by': EMPLOYED_BY }],
    ...Object.entries(RIGHTS).map(([right, value]) => [[...granted, 'people', right], value]),
    [
      [...granted, 'organisations'],
      { attributes: { '*': 'compare' }, reveal: ['name', 'city', 'registration_number'], ...RIGHTS },
    ],
    ...settings,
  ];
  try {
    await editSiteFile(site.siteDirectory, ({ document }) =>
      all.forEach(([path, value]) => document.setIn(path, document.createNode(value))),
    );
    const partner = await site.join('partner');
    return { ...site, partner, agent: await site.serve() };
  } catch (error) {
    await site.stop();
    throw error;
  }
}
