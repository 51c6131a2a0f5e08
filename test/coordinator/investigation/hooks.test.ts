import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { announce } from '../../../coordinator/investigation/hooks/announce.js';
import { startCourier } from '../../../coordinator/investigation/hooks/courier.js';
import { beginAttempt, recordFailure } from '../../../coordinator/investigation/hooks/deliveries.js';
import { eraseFromDeliveries, expireDeliveries } from '../../../coordinator/investigation/hooks/forget.js';
import { vetMerge } from '../../../coordinator/investigation/hooks/vet-merge.js';
import { signatureOf } from '../../../coordinator/investigation/hooks/webhook.js';
import { problemWithReceiver } from '../../../coordinator/service/web-address.js';
import { withTransaction } from '../../../core/runtime/postgres.js';
import { startCoordinator } from '../../support/coordinator.js';
import { isSignedBy, startWebhookServer } from '../../support/webhook-server.js';

const MERGE = {
  kind: 'manual',
  by: { id: randomUUID(), username: 'ida', name: 'Ida', role: 'investigator' },
  rule: null,
  purpose: 'case 7',
  note: '',
  entities: [randomUUID(), randomUUID()],
  document: { surname: ['Okafor'], birth_date: ['1980-01-02', '1975-03-04'], entity: { type: 'person' } },
};
const record = (id) => ({ site: 'north', dataset: 'people', id });
const merged = (id) => ({
  event: 'merge',
  merge: id,
  kind: 'manual',
  by: 'ida',
  before: [],
  after: [],
  records: [record(id)],
});
const hit = (id) => ({
  event: 'hit',
  hit: id,
  watch: 'w',
  kind: 'new',
  investigator: 'ida',
  site: 'north',
  dataset: 'people',
  record: id,
});

let coordinator, admin;
const receivers = [];
beforeAll(async () => {
  coordinator = await startCoordinator();
  admin = await coordinator.user('administrator');
});
afterEach(async () => {
  await coordinator.pool.query('DELETE FROM coordinator.hooks');
  await Promise.all(receivers.splice(0).map((receiver) => receiver.stop()));
});
afterAll(() => coordinator?.stop());

async function webhook(event, answer?, more = {}) {
  const receiver = await startWebhookServer(answer);
  receivers.push(receiver);
  const made = { name: `hook ${receivers.length}`, event, url: receiver.url, timeoutMs: 30_000, ...more };
  const { hook, secret } = await admin.post('/v1/hooks', made);
  return Object.assign(receiver, { id: hook.id, path: `/v1/hooks/${hook.id}`, secret });
}
const filterHook = (refuseIf) =>
  admin.post('/v1/hooks', { name: 'rule', event: 'before-merge', refuseIf, reason: 'Not so.' });
const tell = (...told) => withTransaction(coordinator.pool, (connection) => announce(connection, told));
const deliveries = async ({ path }, query = '') => (await admin.get(`${path}/deliveries${query}`)).items;
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 30 });
const latest = (hook, like) => until(async () => expect((await deliveries(hook))[0]).toMatchObject(like));

describe('setting hooks', () => {
  it('shows a secret once, and logs neither it nor the address', async () => {
    const hook = await webhook('merge');
    expect(hook.secret).toMatch(/^whsec_[\w+/]{43}=$/);
    const later = JSON.stringify([await admin.get('/v1/hooks'), await admin.get(hook.path)]);
    expect(later).toContain(hook.url);
    expect(later + coordinator.logged.join()).not.toContain(hook.secret.slice(6));
    expect(coordinator.logged.join()).not.toContain(hook.url);

    await admin.delete(hook.path);
    expect((await admin.request('GET', hook.path)).status).toBe(404);
  });

  it.each([
    [{ event: 'merge' }, 'Give its "url"'],
    [{}, 'nothing to ask'],
    [{ refuseIf: 'exists(a)' }, '"reason" is missing'],
    [{ refuseIf: 'equls(a, 1)', reason: 'r' }, 'Did you mean "equals"?'],
    [{ url: 'nowhere', reason: 'r' }, 'one hook for each'],
    [{ url: 'nowhere' }, 'not a web address'],
  ])('refuses %j', async (hook, detail) => {
    const { status, body } = await admin.request('POST', '/v1/hooks', {
      name: 'n',
      event: 'before-merge',
      ...hook,
    });
    expect([status, body.detail]).toEqual([400, expect.stringContaining(detail)]);
  });

  it('refuses a name that is taken', async () => {
    await filterHook('exists(a)');
    await expect(filterHook('exists(b)')).rejects.toThrow('already a hook');
  });

  it('takes https anywhere, http on loopback only, and no password', () => {
    expect(problemWithReceiver('https://example.org/hook')).toBeUndefined();
    expect(problemWithReceiver('http://example.org/hook')).toContain('Use https');
    expect(problemWithReceiver('https://a:b@example.org/')).toContain('password');
    expect(problemWithReceiver('ftp://example.org/')).toContain('not a web address');
  });

  it('signs the published example of Standard Webhooks', () => {
    const key = Buffer.from('MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw', 'base64');
    expect(signatureOf(key, 'msg_p5jXN8AQM9LWM0D4loKWxJek', '1614265330', '{"test": 2432232314}')).toBe(
      'v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=',
    );
  });
});

describe('before a merge', () => {
  it('asks nobody when every hook is off or for another event', async () => {
    const [off, other] = [await webhook('before-merge'), await webhook('merge')];
    await admin.patch(off.path, { enabled: false });
    expect(await vetMerge(coordinator, MERGE)).toBe(false);
    expect([...off.calls, ...other.calls]).toEqual([]);
  });

  it('refuses by a filter, and then sends no value to a webhook', async () => {
    const hook = await webhook('before-merge');
    await filterHook("gt(birth_date.count, 1) and equals(merge.role, 'investigator')");
    await expect(vetMerge(coordinator, MERGE)).rejects.toMatchObject({
      code: 'refused',
      message: 'The hook "rule" refused the merge: Not so.',
    });
    expect(hook.calls).toEqual([]);
    expect(await vetMerge(coordinator, { ...MERGE, by: { ...MERGE.by, role: 'reviewer' } })).toBe(true);
  });

  it('sends a signed proposal, and needs the consent of every webhook', async () => {
    const first = await webhook('before-merge');
    expect(await vetMerge(coordinator, MERGE)).toBe(true);
    expect(isSignedBy(first.secret, first.calls[0])).toBe(true);
    expect(first.calls[0].body).toMatchObject({
      type: 'before-merge',
      data: { by: 'ida', purpose: 'case 7', entities: MERGE.entities, result: MERGE.document },
    });

    const second = await webhook('before-merge', () => ({
      body: { allow: false, reason: 'Okafor\0is sealed.' },
    }));
    await expect(vetMerge(coordinator, MERGE)).rejects.toThrow(
      '"hook 2" refused the merge: Okafor is sealed.',
    );
    expect(isSignedBy(first.secret, second.calls[0])).toBe(false);
    expect(coordinator.logged.join()).not.toContain('Okafor');
  });

  it.each([
    ['an error', { status: 500, body: { allow: true } }, 'status 500'],
    ['no body', { status: 204 }, 'other than JSON'],
    ['a page', { body: '<html>' }, 'other than JSON'],
    ['a yes in quotes', { body: { allow: 'true' } }, 'not a verdict'],
    ['a bare no', { body: { allow: false } }, 'gave no reason'],
    ['a huge yes', { body: { allow: true, more: 'x'.repeat(70_000) } }, 'more than 65536 bytes'],
    ['a dropped connection', 'hang up', 'could not be reached (ECONNRESET)'],
  ])('refuses on %s', async (_, answer, cause) => {
    await webhook('before-merge', () => answer);
    await expect(vetMerge(coordinator, MERGE)).rejects.toMatchObject({
      code: 'refused',
      message: expect.stringContaining(cause),
    });
  });

  it.each([
    ['silence', 'silence'],
    [
      'a reply that never ends',
      { headers: { 'content-length': '99', connection: 'keep-alive' }, body: { allow: true } },
    ],
  ])('refuses on %s, at the time limit', async (_, answer) => {
    await webhook('before-merge', () => answer, { timeoutMs: 200 });
    await expect(vetMerge(coordinator, MERGE)).rejects.toThrow('did not answer within 200 ms');
  });

  it('refuses on a redirect, and does not follow it', async () => {
    const hook = await webhook('before-merge', ({ path }) =>
      path === '/' ? { status: 307, headers: { location: '/moved' } } : { body: { allow: true } },
    );
    await expect(vetMerge(coordinator, MERGE)).rejects.toThrow('redirect (307)');
    expect(hook.calls.map(({ path }) => path)).toEqual(['/']);
  });
});

describe('deliveries', () => {
  it("go, signed, to the event's hooks, and only if the change commits", async () => {
    const [merges, hits, off] = [await webhook('merge'), await webhook('hit'), await webhook('merge')];
    await admin.patch(off.path, { enabled: false });
    const failing = withTransaction(coordinator.pool, async (connection) => {
      await announce(connection, [merged('lost')]);
      throw new Error('undone');
    });
    await expect(failing).rejects.toThrow('undone');
    await tell(merged('m1'), hit('h\0'), merged('m2'));

    expect((await merges.received(2)).map(({ body }) => body.data.merge)).toEqual(['m1', 'm2']);
    const [call] = await hits.received();
    expect(call.body).toMatchObject({
      type: 'hit',
      data: { site: 'north', dataset: 'people', record: 'h\0' },
    });
    expect(isSignedBy(hits.secret, call)).toBe(true);
    await latest(hits, {
      id: call.headers['webhook-id'],
      state: 'delivered',
      attempts: 1,
      nextAttemptAt: null,
    });
    expect([(await deliveries(merges)).length, await deliveries(off)]).toEqual([2, []]);
  });

  it('keep their id and body, wait longer each time, fail in the end, and can be sent again', async () => {
    const hook = await webhook('merge', () => ({ status: 302, headers: { location: '/moved' } }));
    const hasten = (attempts) =>
      coordinator.pool.query(
        'UPDATE coordinator.deliveries SET attempts = $1, due_at = now(), problem = NULL',
        [attempts],
      );
    const problem = expect.stringContaining('redirect (302)');
    await tell(merged('m'));
    await hook.received(2);

    await hasten(5);
    await latest(hook, { state: 'pending', attempts: 6, problem });
    const [{ lastAttemptAt, nextAttemptAt }] = await deliveries(hook);
    expect(Date.parse(nextAttemptAt) - Date.parse(lastAttemptAt)).toBeGreaterThanOrEqual(1_800_000);

    await hasten(10);
    await latest(hook, { state: 'failed', attempts: 11, problem });
    expect(await admin.get(hook.path)).toMatchObject({ pending: 0, failed: 1 });
    expect(await deliveries(hook, '?state=pending')).toEqual([]);

    hook.answer = () => ({ status: 204 });
    expect(await admin.post(`${hook.path}/retry`)).toMatchObject({ failed: 0 });
    await latest(hook, { state: 'delivered', attempts: 12, problem: null });
    expect(new Set(hook.calls.map(({ path, headers, raw }) => path + headers['webhook-id'] + raw)).size).toBe(
      1,
    );
  });

  it('reach a live receiver once each from two couriers, while a dead one is still being waited for', async () => {
    const [dead, live] = [await webhook('merge', () => 'silence'), await webhook('merge')];
    const ids = Array.from({ length: 60 }, (_, index) => `m${index}`);
    await tell(...ids.map(merged));
    const stopSecond = startCourier(coordinator);
    await until(async () => expect(await admin.get(live.path)).toMatchObject({ pending: 0 }));
    await dead.received(2);
    await stopSecond();

    expect(live.calls.map(({ body }) => body.data.merge).sort()).toEqual(ids.sort());
    expect((await deliveries(dead, '?limit=60')).map(({ problem }) => problem)).toEqual(ids.map(() => null));
  });

  it('outlive a coordinator that stops in the middle of one', async () => {
    const hook = await webhook('merge', () => 'silence');
    await tell(merged('m'));
    await hook.received();
    await coordinator.stop();

    hook.answer = () => ({});
    coordinator = await startCoordinator([], { database: { url: coordinator.databaseUrl } });
    admin = await coordinator.user('administrator');
    await latest(hook, { id: hook.calls[0].headers['webhook-id'], state: 'delivered', attempts: 2 });
  });

  it('are taken over when a lease runs out, and its holder then has no say', async () => {
    const hook = await webhook('merge', () => 'silence');
    const lapsed = await withTransaction(coordinator.pool, async (connection) => {
      await announce(connection, [merged('m')]);
      return beginAttempt(connection, hook.id);
    });
    expect(await beginAttempt(coordinator.pool, hook.id)).toBeUndefined();

    await coordinator.pool.query('UPDATE coordinator.deliveries SET due_at = now()');
    expect((await hook.received())[0].headers['webhook-id']).toBe(lapsed.id);
    await recordFailure(coordinator.pool, lapsed, 'late');
    expect(await deliveries(hook)).toMatchObject([{ attempts: 2, problem: null }]);
  });

  it('are erased with a record, and expire only once they are over', async () => {
    const [done, waiting] = [await webhook('merge'), await webhook('hit', () => 'silence')];
    await tell(merged('a'), merged('b\0'), hit('a'), hit('b'));
    await latest(done, { state: 'delivered' });

    const subject = { records: [record('a')], keys: [], words: [] };
    const erased = await withTransaction(coordinator.pool, (connection) =>
      eraseFromDeliveries(connection, subject),
    );
    expect(erased).toEqual({ deliveries: 2 });
    expect(await expireDeliveries(coordinator.pool, new Date(0))).toBe(0);
    expect(await expireDeliveries(coordinator.pool, new Date(Date.now() + 60_000))).toBe(1);
    expect(await deliveries(waiting)).toMatchObject([{ state: 'pending' }]);
  });
});
