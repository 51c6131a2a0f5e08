import type { AgentOptions } from '../../agent/agent.js';
import type { DatasetDefinition } from '../../agent/mapping/dataset.js';
import { enquire, type EnquiryOptions } from '../../coordinator/enquiry/enquire.js';
import { Ledger } from '../../coordinator/enquiry/ledger.js';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import type { Session } from '../../coordinator/enquiry/session.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import type { SiteClient } from '../../coordinator/federation/client/site-client.js';
import { testDatabase, testSite } from './site.js';

/**
 * Small enough to work by hand. A record is reported from 10 bits. The same given name weighs 4, the same
 * date of birth 9, and the same surname log2(0.5 * rows / rows with that surname).
 */
export const model = parseModel(
  'small.yaml',
  `version: 1
attributes:
  given: { type: text }
  surname: { type: text }
  born: { type: date }
matcher: fellegi-sunter
prior: ${1 / 1025}
thresholds: { match: 0.95, possible: 0.5 }
comparisons:
  - attribute: given
    levels:
      - { comparator: exact, m: 0.5, u: 0.03125 }
      - { m: 0.5, u: 0.96875 }
  - attribute: surname
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.5, u: 0.125 }
      - { comparator: edit-distance, max: 1, m: 0.4375, u: 0.375 }
      - { m: 0.0625, u: 0.5 }
  - attribute: born
    levels:
      - { comparator: exact, m: 0.5, u: ${1 / 1024} }
      - { m: 0.5, u: ${1023 / 1024} }
`,
);

export const PEOPLE: DatasetDefinition = {
  name: 'people',
  entity: 'person',
  table: 'people',
  key: 'id',
  attributes: [
    { name: 'given', type: 'text', columns: ['given'], indexed: [{ kind: 'edit-distance', max: 1 }] },
    { name: 'surname', type: 'text', columns: ['surname'], indexed: [{ kind: 'edit-distance', max: 1 }] },
    { name: 'born', type: 'date', columns: ['born'], indexed: [{ kind: 'edit-distance', max: 1 }] },
  ],
};

/** Row 1 of the four. */
export const ADA = { given: 'Ada', surname: 'Lovelace', born: '1815-12-10' };

export const insertAda = (id: number | string) =>
  `INSERT INTO people VALUES ('${id}', 'Ada', 'Lovelace', '1815-12-10')`;

/** For `expect.poll`: long enough for a busy machine. */
export const PATIENTLY = { timeout: 30_000, interval: 25 };

export async function smallDatabase(serverUrl?: string) {
  const database = await testDatabase(serverUrl);
  await database.pool.query(`
    CREATE TABLE people (id integer PRIMARY KEY, given text, surname text, born text);
    INSERT INTO people VALUES
      (1, 'Ada', 'Lovelace', '1815-12-10'),
      (2, 'Byron', 'Lovelaze', '1836-05-12'),
      (3, 'Grace', 'Hopper', '1906-12-09'),
      (4, 'Alan', 'Turing', '1912-06-23')`);
  return database;
}

export async function smallSite(options: Partial<AgentOptions> = {}, serverUrl?: string) {
  const database = await smallDatabase(serverUrl);
  return { ...database, ...(await testSite(database.url, PEOPLE, options)) };
}

export function askAll(clients: SiteClient[], written = ADA, options: Partial<EnquiryOptions> = {}) {
  return enquire(clients, readEnquiry(model.entity, written), { model, ...options });
}

export async function ask(client: SiteClient, written = ADA, options: Partial<EnquiryOptions> = {}) {
  return (await askAll([client], written, options)).sites[0];
}

/** The ids reported; or the reason, if the answer is incomplete, so that it never passes for "no match". */
export async function idsFound(client: SiteClient, written = ADA, options: Partial<EnquiryOptions> = {}) {
  const { status, reason, matches } = await ask(client, written, options);
  return status === 'complete' ? matches.map(({ id }) => id) : reason;
}

export function inSession<Result>(
  client: SiteClient,
  use: (session: Session) => Promise<Result>,
  { ledger = new Ledger(), withTallies = false } = {},
) {
  const deadline = Date.now() + 60_000;
  return client.withSession(
    { entity: model.entity, withTallies, purpose: '', investigator: '', deadline, ledger },
    use,
  );
}

/** Every row of a snapshot, by id, as the site spells it. */
export async function recordsIn(session: Session) {
  const remote = session.start([]);
  await remote.scan(10_000);
  const revealed = await remote.reveal([...session.attributes], 'latest');
  return Object.fromEntries([...revealed.values()].map(({ id, values }) => [id, values]));
}

/** How many rows of a snapshot hold each of these normalised surnames. */
export function surnameCounts(session: Session, surnames: string[]) {
  const remote = session.start(
    surnames.map((value) => ({ kind: 'agrees', attribute: 'surname', value, comparator: { kind: 'exact' } })),
  );
  return remote.count([...surnames.keys()]);
}
