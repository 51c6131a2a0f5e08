import { createPublicKey } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { askSites } from '../../../../coordinator/federation/ask-sites.js';
import { addSite, readSites, removeSite } from '../../../../coordinator/federation/folder/cards.js';
import { createFolder } from '../../../../coordinator/federation/folder/create-folder.js';
import { openFolder } from '../../../../coordinator/federation/folder/folder.js';
import { Authority, generateKey } from '../../../../core/runtime/certificates/authority.js';
import { workspace } from '../../../support/command.js';

const [hospital, namesake] = [
  await Authority.create('hospital', 900),
  await Authority.create('hospital', 900),
];

async function coordinator() {
  const files = workspace();
  await createFolder(join(files.folder, 'desk'), 'desk');
  const folder = await openFolder(join(files.folder, 'desk'));
  const certificateBy = (authority, days = 365, key = folder.key) =>
    authority.issueToPartner(createPublicKey(key), 'desk', days);
  const add = async (authority, changes = {}, options = {}) => {
    const card = {
      version: 1,
      site: 'hospital',
      address: '127.0.0.1:7443',
      serverName: 'localhost',
      partner: 'desk',
      partnerKey: folder.fingerprint,
      authority: authority.certificate,
      certificate: await certificateBy(authority),
    };
    files.write('card.json', JSON.stringify({ ...card, ...changes }));
    return addSite(folder, join(files.folder, 'card.json'), options);
  };
  const listed = async () =>
    (await readSites(folder)).map(({ address }) => `${address.name} ${address.address}`);
  return { folder, add, certificateBy, listed };
}

it.each([
  ['for another key', () => ({ partnerKey: `sha256:${'A'.repeat(43)}` }), "but this coordinator's key is"],
  [
    'whose certificate is for another key',
    async (by) => ({ certificate: await by(hospital, 1, generateKey()) }),
    'for another key',
  ],
  ['that has expired', async (by) => ({ certificate: await by(hospital, -1 / 1440) }), 'expired on'],
  ['that does not chain', async (by) => ({ certificate: await by(namesake) }), 'do not chain'],
  ['without a certificate', () => ({ certificate: undefined }), 'tls.certificate'],
  ['from a newer release', () => ({ version: 2 }), 'Upgrade matchtree'],
  ['whose name is a path', () => ({ site: '../coordinator' }), 'not a usable name'],
  ['whose address is every interface', () => ({ address: '0.0.0.0:7443' }), 'cannot be called'],
  ['whose address is no host and port', () => ({ address: 'unix:7443' }), 'cannot be called'],
])('refuses a card %s', async (_, changes, message) => {
  const { add, certificateBy, listed } = await coordinator();
  await expect(add(hospital, await changes(certificateBy))).rejects.toThrow(message);
  await expect(listed()).rejects.toThrow('has joined no site');
});

it("replaces a site's card, but lets another authority have its name only when told to", async () => {
  const { folder, add, listed } = await coordinator();
  await add(hospital);
  await add(await hospital.extended(2000), { address: '127.0.0.1:2' });
  await expect(add(namesake, { site: 'Hospital' })).rejects.toThrow('--replace-authority');
  expect(await listed()).toEqual(['hospital 127.0.0.1:2']);

  await add(namesake, {}, { name: 'south' });
  await add(namesake, { address: '127.0.0.1:3' });
  expect(await listed()).toEqual(['hospital 127.0.0.1:2', 'south 127.0.0.1:3']);

  await removeSite(folder, 'south');
  await add(namesake, { address: '127.0.0.1:4' }, { replaceAuthority: true });
  expect(await listed()).toEqual(['hospital 127.0.0.1:4']);
});

it('reports a site that takes the connection and says nothing as incomplete', async () => {
  const silent = createServer((socket) => onTestFinished(() => void socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => void silent.close());
  await once(silent, 'listening');
  const { folder, add } = await coordinator();
  await add(hospital, { address: `127.0.0.1:${silent.address().port}` });

  expect(
    await askSites(await readSites(folder), { surname: 'Lee' }, { timeoutMs: 200, onMissing() {} }),
  ).toMatchObject([{ site: 'hospital', status: 'incomplete', reason: expect.stringContaining('in time') }]);
});
