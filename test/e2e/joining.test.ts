import { createPrivateKey, createPublicKey, generateKeyPairSync, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, chmodSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { connect } from 'node:tls';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { renewAgent } from '../../agent/admin/renew.js';
import { addSite } from '../../coordinator/federation/folder/cards.js';
import { createFolder } from '../../coordinator/federation/folder/create-folder.js';
import { openFolder } from '../../coordinator/federation/folder/folder.js';
import { Authority } from '../../core/runtime/certificates/authority.js';
import { privateKeyPem } from '../../core/runtime/certificates/pem.js';
import { companyPki } from '../support/company-pki.js';
import { directClient } from '../support/direct-client.js';
import { ANN, PEOPLE, startFederation } from '../support/federation.js';
import { until } from '../support/processes.js';

// One agent runs under all of these tests, in order, and is never restarted.

const HOSTILE_CITY = 'Hull\u001b[2J\u009b31m\u202e\nsite: no match';
const SQL_SURNAME = "O'Neil'); DROP TABLE people; --";
const VESSELS = `CREATE TABLE ships (id int PRIMARY KEY, title text, call_sign text);
  INSERT INTO ships SELECT n, md5(n::text), 'CS' || n * 7919 FROM generate_series(1, 50) AS n;
  INSERT INTO ships VALUES (99, 'Northern Star', 'GBXY7')`;

let federation;
beforeAll(async () => {
  federation = await startFederation({ sql: `${PEOPLE}; ${VESSELS}` });
});
afterAll(() => federation?.stop());

const read = (...names) => readFileSync(federation.path(...names), 'utf8');
const idsFoundBy = async (partner, enquiry = ANN) =>
  (await federation.ask(partner, enquiry)).map(({ status, reason, matches }) =>
    status === 'complete' ? matches.map(({ id }) => id) : reason,
  );

async function servedCertificate() {
  const { tls, serverName } = federation.partner.address;
  const [host, port] = federation.address.split(':');
  const identity = { ca: tls.trusted, cert: tls.certificate, key: tls.privateKey };
  const socket = connect({
    host,
    port,
    servername: serverName,
    ...identity,
    rejectUnauthorized: false,
    ALPNProtocols: ['h2'],
  });
  await once(socket, 'secureConnect');
  const { fingerprint256 } = socket.getPeerX509Certificate();
  socket.destroy();
  return fingerprint256;
}

const untilServed = (pem) =>
  until(async () => expect(await servedCertificate()).toBe(new X509Certificate(pem).fingerprint256));

it("keeps SQL in a value as a value, and a site's control characters off the terminal", async () => {
  await federation.pool.query("INSERT INTO people VALUES ('p2', 'Bobby', $1, '1999-03-04', $2)", [
    SQL_SURNAME,
    HOSTILE_CITY,
  ]);
  const enquiry = ['enquire', 'partner', 'given_name=Bobby', `surname=${SQL_SURNAME}`, 'surname=Tables'];
  const words = [
    ...enquiry,
    'birth_date=04/03/1999',
    '--date-order',
    'dmy',
    '--purpose',
    "'; DELETE FROM people; --",
  ];
  const [text, json] = await Promise.all([federation.run(words), federation.run([...words, '--json'])]);

  expect(text.stdout, text.stderr).toMatch(/^site, people: 1 record.*\n {2}match: p2 /);
  expect(JSON.parse(json.stdout).sites[0].matches[0].record).toMatchObject({
    surname: SQL_SURNAME,
    city: HOSTILE_CITY,
  });
  expect((text.stdout + json.stdout).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(text.stdout).not.toMatch(/^site: no match/m);
  expect((await federation.pool.query('SELECT FROM people')).rowCount).toBe(202);
});

it('leaves a missing purpose to the site, which refuses', async () => {
  expect(await federation.ask('partner', ANN, { purpose: undefined })).toMatchObject([
    { status: 'incomplete', reason: expect.stringContaining('purpose') },
  ]);
});

it("asks the dataset whose entity type has the given attributes, a site's own type included", async () => {
  const attributes = { title: { type: 'text' }, call_sign: { type: 'code' } };
  await federation.set(['entities'], { vessel: { attributes } });
  await federation.set(['datasets', 'ships'], { entity: 'vessel', table: 'ships', key: 'id' });
  await federation.set(['roles', 'default', 'datasets', 'ships'], {
    attributes: { '*': 'compare' },
    reveal: ['title'],
  });

  await until(async () =>
    expect(await federation.ask('partner', { title: 'Northern Star', call_sign: 'GBXY7' })).toMatchObject([
      { dataset: { name: 'ships' }, matches: [{ id: '99', record: { title: ['Northern Star'] } }] },
    ]),
  );
  expect(await federation.ask('partner', { ...ANN, email: 'ann@example.org' })).toMatchObject([
    { dataset: { name: 'people' }, notCompared: ['email'], matches: [{ id: 'p1' }] },
  ]);
  await expect(federation.ask('partner', { surnme: 'Lee' })).rejects.toThrow('Did you mean "surname"?');
  await expect(federation.ask('partner', ANN, { dataset: 'peeple' })).rejects.toThrow(
    'Did you mean "people"?',
  );
});

it('refuses an expired certificate, warns of an expiring one, and accepts the renewed one', async () => {
  const lapsing = await federation.join('lapsing', { days: 3 });
  const sites = await federation.run(['coordinator', 'sites', 'lapsing']);
  expect(sites.stdout).toMatch(/people \(person\): 202 rows, last changed 20/);
  expect(sites.stderr).toMatch(/expires on .*, within 3 days\. Send the site your request\.pem again/);

  const authority = Authority.of(
    read('site', 'authority.pem'),
    createPrivateKey(read('site', 'authority.key')),
  );
  const publicKey = createPublicKey(read('lapsing', 'coordinator.key'));
  const certificate = await authority.issueToPartner(publicKey, 'lapsing', -1 / (24 * 60));
  const describeWith = (tls) => directClient({ ...lapsing.address, tls }).describe();
  expect((await describeWith(lapsing.address.tls)).status).toBe('OK');
  expect((await describeWith({ ...lapsing.address.tls, certificate })).status).toBe('UNAVAILABLE');

  const card = JSON.parse(read('lapsing.json'));
  writeFileSync(federation.path('lapsing', 'sites', 'site.json'), JSON.stringify({ ...card, certificate }));
  expect(await idsFoundBy('lapsing')).toEqual([expect.stringMatching(/expired on .*request\.pem/)]);

  const { cardPath } = await federation.grant(lapsing.requestPath);
  expect(await addSite(await openFolder(lapsing.directory), cardPath, {})).toMatchObject({
    isNew: false,
    expiryWarning: undefined,
  });
  expect(await idsFoundBy('lapsing')).toEqual([['p1']]);
});

it("serves the agent's renewed certificate under a new host name, to old cards and new", async () => {
  await federation.set(['address'], federation.address.replace('127.0.0.1', 'localhost'));
  const before = read('site', 'agent.pem');
  expect(await federation.run(['agent', 'renew', 'site'])).toMatchObject({ status: 0 });
  expect(read('site', 'agent.pem')).not.toBe(before);
  await untilServed(read('site', 'agent.pem'));

  expect((await federation.join('by-name')).address.serverName).toBe('localhost');
  expect([await idsFoundBy('partner'), await idsFoundBy('by-name')]).toEqual([[['p1']], [['p1']]]);
});

it("answers without the authority's key, and refuses everyone while agent.yaml is invalid", async () => {
  renameSync(federation.path('site', 'authority.key'), federation.path('authority.key'));
  await federation.set(['partnrs'], {});
  expect(await federation.ask('partner')).toMatchObject([{ status: 'incomplete' }]);
  await federation.set(['partnrs'], undefined);
  expect(await idsFoundBy('partner')).toEqual([['p1']]);
  await expect(renewAgent(federation.siteDirectory, 1)).rejects.toThrow('authority.key does not exist');
});

it("works with each organisation's own PKI, and no authority of the site's", async () => {
  const [ours, theirs] = [await companyPki('Site'), await companyPki('Partner')];
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const files = {
    'pki.pem': await ours.forServer('localhost', privateKey),
    'pki.key': privateKeyPem(privateKey),
    'roots.pem': theirs.root + ours.root,
  };
  Object.entries(files).forEach(([name, text]) =>
    writeFileSync(federation.path('site', name), text, { mode: 0o600 }),
  );
  await federation.set(['tls'], { certificate: 'pki.pem', key: 'pki.key', trusted: ['roots.pem'] });

  const directory = federation.path('company');
  await createFolder(directory, 'company');
  const certify = async () => {
    const { key } = await openFolder(directory);
    writeFileSync(federation.path('company', 'own.pem'), await theirs.forClient('company', key));
  };
  await certify();
  appendFileSync(federation.path('company', 'coordinator.yaml'), '  certificate: own.pem\n');
  const { card, cardPath } = await federation.grant(federation.path('company', 'own.pem'));
  expect(card.certificate).toBeUndefined();
  await addSite(await openFolder(directory), cardPath, {});
  await until(async () => expect(await idsFoundBy('company')).toEqual([['p1']]));

  await certify();
  expect(await idsFoundBy('company')).toEqual([['p1']]);
  expect(await federation.ask('partner')).toMatchObject([{ status: 'incomplete' }]);
});

it('names a secret that others may read, with its remedy, and exits with 1', async () => {
  chmodSync(federation.path('site', 'audit.key'), 0o640);
  const { status, stdout } = await federation.run(['agent', 'check', 'site']);
  expect(stdout.split('\n').filter((line) => line.startsWith('PROBLEM'))).toEqual([
    'PROBLEM  secrets: site/audit.key holds a secret, but has mode 640. Run "chmod 600 site/audit.key".',
  ]);
  expect(status).toBe(1);
});

it('reports a stopped agent as incomplete, and uninstalls after saving the audit log', async () => {
  await federation.agent.stop();
  expect(await idsFoundBy('company')).toEqual([expect.stringContaining('Check that its agent is running')]);

  const { status, stdout, stderr } = await federation.run(['agent', 'uninstall', 'site']);
  expect(status, stderr).toBe(0);
  const saved = readdirSync(federation.siteDirectory).find((name) => name.endsWith('.jsonl'));
  expect(stdout).toContain(saved);
  expect(read('site', saved)).toContain('DELETE FROM people');
  const left = await federation.pool.query(
    "SELECT nspname FROM pg_namespace WHERE nspname = 'matchtree' UNION SELECT tgname FROM pg_trigger WHERE NOT tgisinternal",
  );
  expect(left.rows).toEqual([]);
});
