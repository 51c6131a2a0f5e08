import { createPrivateKey } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { renewAgent } from '../../../agent/admin/renew.js';
import { revokePartner } from '../../../agent/admin/revoke.js';
import { expiryFindings } from '../../../agent/config/expiry.js';
import { loadSiteConfig } from '../../../agent/config/load-config.js';
import { createFolder } from '../../../coordinator/federation/folder/create-folder.js';
import { Authority, generateKey } from '../../../core/runtime/certificates/authority.js';
import { createRequest } from '../../../core/runtime/certificates/request.js';
import { companyPki } from '../../support/company-pki.js';
import { PEOPLE, startSiteFolder } from '../../support/federation.js';
import { testDatabase } from '../../support/site.js';

const DAY_MS = 86_400_000;

let site;
let original;
const read = (name = 'agent.yaml') => readFileSync(site.path('site', name), 'utf8');
const write = (text, name = 'agent.yaml') => writeFileSync(site.path('site', name), text);
const load = () => loadSiteConfig(site.siteDirectory);
const lineOf = (start) =>
  read()
    .split('\n')
    .findIndex((line) => line.trimStart().startsWith(start)) + 1;

let files = 0;
function fileOf(text) {
  const path = site.path(`sent-${files++}.pem`);
  writeFileSync(path, text);
  return path;
}
const requestOf = async (name, key = generateKey()) => fileOf(await createRequest(name, key));

beforeAll(async () => {
  site = await startSiteFolder();
  original = ['agent.yaml', 'agent.pem', 'authority.pem'].map((name) => [read(name), name]);
});
afterEach(() => {
  original.forEach(([text, name]) => write(text, name));
  vi.unstubAllEnvs();
});
afterAll(() => site?.stop());

describe('agent.yaml', () => {
  it('has all its mistakes reported at once, each with its line', async () => {
    await site.set(['listen'], '7443');
    await site.set(['auditKey'], { env: 'MATCHTREE_UNSET' });
    await site.set(['tls', 'key'], 'authority.key');
    await site.set(['partners'], { ghost: { role: 'defualt', expires: '01/02/2030' } });
    const { message } = await load().catch((error) => error);
    expect(message.split('\n')).toEqual([
      expect.stringContaining(`agent.yaml:${lineOf('listen:')}: "listen" is not an address`),
      expect.stringMatching(`agent.yaml:${lineOf('auditKey:')}: .*MATCHTREE_UNSET is not set`),
      expect.stringMatching(`agent.yaml:${lineOf('key: authority.key')}: .*not the key of its certificate`),
      expect.stringMatching(`agent.yaml:${lineOf('role: defualt')}: .*Did you mean "default"`),
      expect.stringMatching(`agent.yaml:${lineOf('expires:')}: .*YYYY-MM-DD`),
    ]);
  });

  it.each([
    [['operations', 'listen'], '9464', '"listen" is not an address'],
    [['partners'], { ghost: { expires: '2030-02-31' } }, '"expires" is not a date'],
  ])('is refused for a mistake in %j before anything uses it', async (path, value, message) => {
    await site.set(path, value);
    await expect(load()).rejects.toThrow(message);
  });

  it('is refused for its version alone if it is newer', async () => {
    write('version: 2\nnovelty: true\n');
    await expect(load()).rejects.toThrow(
      /^\S+agent\.yaml:1: this release reads version 1 of this file, not 2\. Upgrade matchtree\.$/,
    );
  });

  it.each([
    [['database'], ['postgres://me:hunter2@db/x']],
    [['database'], 'mysql://me:hunter2@db/x'],
    [['auditKey'], 'hunter2'],
    [['limits'], 'postgres://me:hunter2@db/x'],
  ])('never has a secret quoted back from %j', async (path, value) => {
    await site.set(path, value);
    const { message } = await load().catch((error) => error);
    expect(message).toContain(path[0]);
    expect(message).not.toContain('hunter2');
  });

  it('takes a secret from the environment, which granting does not need', async () => {
    await site.set(['database'], { env: 'MATCHTREE_SITE_URL' });
    expect((await site.grant(await requestOf('police'))).change).toBe('added');
    vi.stubEnv('MATCHTREE_SITE_URL', 'postgres://from-the-environment/x');
    expect((await load()).databaseUrl).toBe('postgres://from-the-environment/x');
  });

  it('reloads to the same object until it changes, and throws for as long as it is invalid', async () => {
    const { reload, settings } = await load();
    expect(reload()).toBe(settings);
    const valid = read();
    write('version: [');
    expect(reload).toThrow('not valid YAML');
    expect(reload).toThrow('not valid YAML');
    write(valid);
    await site.grant(await requestOf('police'));
    expect(reload().policy.partners.map(({ name }) => name)).toEqual(['police']);
  });

  it("will not serve with a partner's certificate", async () => {
    const key = createPrivateKey(read('agent.key'));
    write((await site.grant(await requestOf('police', key))).card.certificate, 'agent.pem');
    await expect(load()).rejects.toThrow('is not for a server');
  });
});

describe('granting and revoking', () => {
  it("loses none of several edits made at once, nor the administrator's comments or mode", async () => {
    await site.grant(await requestOf('old'));
    write(
      read()
        .replace('  old:', '  # Agreement 7/26\n  old:')
        .replace(/^listen: .*/m, '$& # opened in the firewall'),
    );
    chmodSync(site.path('site', 'agent.yaml'), 0o640);
    const before = read();
    const names = ['a', '112', 'constructor', 'Ärzte & Co'];
    const requests = await Promise.all(names.map((name) => requestOf(name)));
    await Promise.all([
      ...requests.map((path) => site.grant(path)),
      revokePartner(site.siteDirectory, 'old'),
    ]);

    expect((await load()).settings.policy.partners.map(({ name }) => name).sort()).toEqual(names.sort());
    expect(read().startsWith(before)).toBe(true);
    expect(statSync(site.path('site', 'agent.yaml')).mode & 0o777).toBe(0o640);
  });

  it("renews the same key under its given name, and keeps the partner's policy", async () => {
    const request = await requestOf('police');
    await site.set(['roles', 'wary'], {});
    await site.grant(request, { name: 'north', role: 'wary', days: 10 });
    await site.set(['partners', 'north', 'purpose'], 'optional');
    const { north } = parse(read()).partners;

    expect(await site.grant(request)).toMatchObject({ change: 'renewed', wasRevoked: undefined });
    const expires = new Date(Date.now() + 365 * DAY_MS).toISOString().slice(0, 10);
    expect(parse(read()).partners).toEqual({ north: { ...north, expires } });

    await revokePartner(site.siteDirectory, 'north');
    expect((await site.grant(request)).wasRevoked).toMatch(/^\d{4}-/);
    expect(parse(read()).partners.north.revoked).toBeUndefined();
  });

  it("lets another key take a partner's name only when told to, and then drops the old key", async () => {
    await site.grant(await requestOf('police'));
    const newcomer = await requestOf('POLICE');
    await expect(site.grant(newcomer)).rejects.toThrow('--replace-key');
    const { card } = await site.grant(newcomer, { replaceKey: true });
    expect(parse(read()).partners).toEqual({ police: expect.objectContaining({ keys: [card.partnerKey] }) });
  });

  it.each([
    ['a name with a control character', () => requestOf('police\u001b[2J'), {}, 'not a usable name'],
    ['a name that is a path', () => requestOf('../police'), {}, 'not a usable name'],
    ['an unknown role', () => requestOf('police'), { role: 'defalt' }, 'Did you mean "default"?'],
    ["the agent's certificate", () => site.path('site', 'agent.pem'), {}, 'not for a client'],
    [
      "another site's certificate",
      async () => fileOf((await (await Authority.create('site', 1)).certifyPartner('police', 1)).certificate),
      {},
      'does not chain',
    ],
  ])('refuses %s, and changes nothing', async (_, sent, options, message) => {
    const before = read();
    await expect(site.grant(await sent(), options)).rejects.toThrow(message);
    expect(read()).toBe(before);
  });

  it("refuses a trusted PKI's certificate that has expired", async () => {
    const pki = await companyPki();
    await site.set(['tls', 'trusted'], [fileOf(pki.root)]);
    await expect(site.grant(fileOf(await pki.forClient('police', generateKey(), -1)))).rejects.toThrow(
      'expired on',
    );
  });

  it('revokes despite a mistake elsewhere in the file, and names the likely partner for a slip', async () => {
    await site.grant(await requestOf('police'));
    await site.set(['limits'], 'none');
    await expect(revokePartner(site.siteDirectory, 'polise')).rejects.toThrow('Did you mean "police"?');
    expect(await revokePartner(site.siteDirectory, 'police')).toBe(true);
    expect(await revokePartner(site.siteDirectory, 'police')).toBe(false);
  });
});

describe('expiry', () => {
  const levelsAfter = (config, days) =>
    Object.fromEntries(
      expiryFindings(config, new Date(Date.now() + days * DAY_MS)).map(({ subject, level }) => [
        subject,
        level,
      ]),
    );

  it('is a warning from 30 days ahead, and stops being one on renewal', async () => {
    await site.grant(await requestOf('police'), { days: 100 });
    const config = await load();
    expect(levelsAfter(config, 60)['certificate of partner police']).toBe('ok');
    expect(levelsAfter(config, 80)['certificate of partner police']).toBe('warning');
    expect([334, 336, 366].map((days) => levelsAfter(config, days)['agent certificate'])).toEqual([
      'ok',
      'warning',
      'problem',
    ]);
    await renewAgent(site.siteDirectory, 1000);
    expect(levelsAfter(config, 366)['agent certificate']).toBe('ok');
  });

  it("of the authority is put off by a renewal that would outlast it, and partners' certificates still chain", async () => {
    const { card } = await site.grant(await requestOf('police'));
    expect((await renewAgent(site.siteDirectory, 5000)).oldAuthorityExpiry).toBeDefined();
    expect(levelsAfter(await load(), 4000)['authority certificate']).toBe('ok');
    expect((await site.grant(fileOf(card.certificate))).change).toBe('renewed');
  });
});

describe('making a site', () => {
  it("overwrites neither a site, nor a coordinator's key, nor another site's database", async () => {
    await expect(site.init(site.siteDirectory)).rejects.toThrow('is a site already');
    await expect(site.init(site.path('second'))).rejects.toThrow('holds only one site');
    expect(existsSync(site.path('second'))).toBe(false);
    await createFolder(site.path('desk'), 'desk');
    await expect(createFolder(site.path('desk'), 'desk')).rejects.toThrow('never overwritten');
  });

  it('leaves nothing on the disk or in the database when the build is given up, and can be run again', async () => {
    const { url, pool } = await testDatabase();
    await pool.query(PEOPLE);
    const directory = site.path('third');
    const interruptions = () => AbortSignal.timeout(1);
    await expect(site.init(directory, { database: url, interruptions })).rejects.toThrow('Interrupted');
    expect(existsSync(directory)).toBe(false);
    expect((await pool.query("SELECT FROM pg_namespace WHERE nspname = 'matchtree'")).rowCount).toBe(0);

    const { site: made, indexes } = await site.init(directory, {
      database: url,
      source: site.databaseUrl,
      pollSeconds: 7,
    });
    expect(made.written.datasets.people).toMatchObject({ source: { file: 'source.url' }, pollSeconds: 7 });
    expect(indexes).toMatchObject([{ rows: 201 }]);
  });
});
