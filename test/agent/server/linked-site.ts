import { expect } from 'vitest';
import { readCalls } from '../../../agent/audit/calls.js';
import { followRelation, recallRecords } from '../../../coordinator/federation/known-records.js';
import { noCost, Site } from '../../../coordinator/federation/site.js';
import { joined } from '../../support/coordinator.js';
import { ANN } from '../../support/federation.js';
import { INVESTIGATION, startInvestigationSite } from '../../support/investigation-site.js';
import { PATIENTLY } from '../../support/small-site.js';

const SQL = `${INVESTIGATION};
  ALTER TABLE organisations ADD parent text;
  INSERT INTO organisations VALUES ('N/A', 'Dunmore Holdings', 'Bath', NULL, NULL), ('n a', 'Elm Trust', 'Ely', NULL, NULL);
  UPDATE organisations SET parent = 'N/A' WHERE id = 'o1';
  UPDATE organisations SET parent = 'o1' WHERE id = 'o3';
  CREATE TABLE friends (id serial PRIMARY KEY, one text, other text, since text, until text, secret boolean);
  INSERT INTO friends (one, other, since, until, secret) VALUES
    ('p2', 'p1', '1999', '2004-02', false), ('p1', 'p1', NULL, NULL, false),
    ('p1', 'q1', NULL, NULL, true), ('p1', 'nobody', NULL, NULL, false);
  CREATE TABLE portfolios (person text PRIMARY KEY, holdings text[]);
  INSERT INTO portfolios VALUES ('p1', '{o2,N/A,NULL,o2}'), ('p2', '{o2,o3}')`;

const ends = (dataset, from, to) => ({ from: { dataset, column: from }, to: { dataset, column: to } });
const KNOWS = {
  ...{ table: 'friends', key: 'id', directed: false, start: 'since', end: 'until' },
  ...ends('people', 'one', 'other'),
  rows: 'equals(secret, false)',
};
const OWNED_BY = { table: 'organisations', key: 'id', ...ends('organisations', 'id', 'parent') };
const HOLDS = {
  ...{ table: 'portfolios', key: 'person', pollSeconds: 0.1 },
  from: { dataset: 'people', column: 'person' },
  to: { dataset: 'organisations', column: 'holdings' },
};

const SETTINGS = [
  [['limits'], { streams: 1 }],
  [['datasets', 'polled'], { entity: 'organisation', table: 'organisations', key: 'id', pollSeconds: 0.1 }],
  [['relations', 'knows'], KNOWS],
  [['relations', 'holds'], HOLDS],
  [['relations', 'owned-by'], OWNED_BY],
  [
    ['roles', 'default', 'datasets', 'people', 'follow'],
    ['employed-by', 'knows'],
  ],
  [
    ['roles', 'default', 'datasets', 'organisations', 'follow'],
    ['employed-by', 'owned-by'],
  ],
];

/** The investigation site, with a polled dataset and a relation of each shape. */
export async function startLinkedSite() {
  const site = await startInvestigationSite({ sql: SQL, settings: SETTINGS });
  const clients = [];
  return {
    ...site,
    newPartner: () => newPartner(site, clients),
    async stop() {
      clients.forEach((client) => client.close());
      await site.stop();
    },
  };
}

export const soon = () => Date.now() + 60_000;
const errand = (dataset, standing = false) => ({
  dataset,
  standing,
  purpose: 'a test',
  investigator: 'Ida',
  deadline: soon(),
});

/** A new partner in the default role, to which Ann Lee (`p1`) has been revealed. */
async function newPartner(site, clients) {
  const name = `partner-${clients.length}`;
  const client = new Site(joined((await site.join(name)).address));
  clients.push(client);
  await site.ask(name, ANN, { dataset: 'people' });
  const described = async (dataset) =>
    (await client.describe(soon(), noCost())).datasets.find((one) => one.name === dataset);
  return {
    name,
    client,
    described,
    version: async (dataset = 'people') => (await described(dataset)).version.toString('hex'),
    recall: (ids, dataset = 'people', standing = false) =>
      recallRecords(client, errand(dataset, standing), ids, noCost()),
    follow: (relation, id, dataset = 'people') =>
      followRelation(client, errand(dataset), relation, id, noCost()),
    async grant(dataset, settings) {
      await site.set(['partners', name, 'datasets', dataset], settings);
      await expect.poll(async () => (await described(dataset)).unavailable, PATIENTLY).toBe(false);
    },
    async audit(filter = {}) {
      const calls = [];
      await readCalls(site.databaseUrl, { partner: name, ...filter }, (call) => calls.push(call));
      return calls;
    },
  };
}
