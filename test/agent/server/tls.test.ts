import { credentials } from '@grpc/grpc-js';
import { expect, it } from 'vitest';
import { Authority } from '../../../core/runtime/certificates/authority.js';
import { credentialsOf, directClient } from '../../support/direct-client.js';
import { testClient } from '../../support/site.js';
import { ask, smallSite } from '../../support/small-site.js';

/** Certificates start five minutes in the past, so this one was valid until a minute ago. */
const EXPIRED_DAYS = -1 / (24 * 60);

/** An authority that has the name of the site's own, but not its key. */
const namesake = () => Authority.create('test site', 1);

it('describes, answers and reports SERVING to a trusted caller', async () => {
  const direct = directClient((await smallSite()).address);
  expect(await direct.describe()).toMatchObject({ status: 'OK', response: { site: 'test site' } });
  expect(await direct.exchange({ open: await direct.opening() })).toMatchObject({
    status: 'OK',
    responses: [{ opened: { rows: 4 } }],
  });
  for (const service of ['', 'matchtree.v1.AgentService']) {
    expect(await direct.health(service)).toEqual({ status: 'OK', response: { status: 'SERVING' } });
  }
});

it.each([
  ['no certificate', ({ address }) => credentials.createSsl(Buffer.from(address.tls.trusted))],
  [
    "another authority's certificate",
    async ({ address }) => {
      const foreign = await (await namesake()).certifyPartner('test partner', 1);
      return credentialsOf({ ...foreign, trusted: address.tls.trusted });
    },
  ],
  [
    'an expired certificate',
    async ({ authority }) => credentialsOf(await authority.certifyPartner('test partner', EXPIRED_DAYS)),
  ],
  [
    "an agent's certificate",
    async ({ authority }) => credentialsOf(await authority.certifyAgent('localhost', 1)),
  ],
  ['plaintext', () => credentials.createInsecure()],
])('gives nothing to a caller with %s', async (_, identityFor) => {
  const site = await smallSite();
  const open = await directClient(site.address).opening();
  const identity = await identityFor(site);
  // A client of its own for each call, so that each makes a handshake.
  const stranger = () => directClient(site.address, identity);

  expect(await stranger().describe()).toEqual({ status: 'UNAVAILABLE', response: undefined });
  expect(await stranger().health()).toEqual({ status: 'UNAVAILABLE', response: undefined });
  expect(await stranger().exchange({ open })).toMatchObject({ status: 'UNAVAILABLE', responses: [] });
});

it("sends no enquiry to an agent of another authority, or with another host's name", async () => {
  const { address } = await smallSite();
  const { trusted } = await (await namesake()).certifyPartner('test partner', 1);
  for (const change of [{ tls: { ...address.tls, trusted } }, { serverName: 'elsewhere.invalid' }]) {
    const answer = await ask(testClient({ ...address, ...change }));
    expect(answer).toMatchObject({ status: 'incomplete', reason: expect.stringMatching(/certificate/) });
    expect(answer.ledger.disclosed.enquiryValues).toBe(0);
  }
});
