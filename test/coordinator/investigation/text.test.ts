import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { eraseFromTexts, expireTexts } from '../../../coordinator/investigation/text/forget.js';
import { OfflineExtractor } from '../../../coordinator/investigation/text/offline-extractor.js';
import { readServiceSettings } from '../../../coordinator/service/settings.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';
import { withTransaction } from '../../../core/runtime/postgres.js';
import { startCoordinator } from '../../support/coordinator.js';
import { startWebhookServer } from '../../support/webhook-server.js';

const REPORT =
  'Mrs Ann Lee, born 3 March 1980, works for Northwind Trading Ltd in Leeds. ' +
  'Call 020 7946 0958 or write to ann@example.org. She was seen on 01/02/2020.';

const settingsOf = (service: string) =>
  readServiceSettings(
    { directory: '.', settings: new YamlDocument('coordinator.yaml', `service: ${service}`) },
    {},
  );

/** `offline` and `served` share a database, and differ in their extractor. */
let offline, served, service;
beforeAll(async () => {
  service = await startWebhookServer();
  offline = await startCoordinator([], { phoneRegion: 'GB' });
  const { extractor } = settingsOf(`{ extractor: { url: "${service.url}", token: t0ken, version: 2 } }`);
  served = await startCoordinator([], { database: { url: offline.databaseUrl }, extractor });
});
afterAll(async () => {
  await served?.stop();
  await offline?.stop();
  await service?.stop();
});

async function extract(user, text, more = {}) {
  const [made] = (await user.post('/v1/extractions', { text, ...more })).items;
  const path = `/v1/extractions/${made.id}`;
  const idOf = (words) => made.mentions.find((mention) => mention.text === words).id;
  const draft = (words, entity?) => user.post(`${path}/draft`, { mentions: words.map(idOf), entity });
  return { ...made, path, idOf, draft, pathOf: (words) => `${path}/mentions/${idOf(words)}` };
}
const listed = ({ mentions }) => mentions.map(({ kind, text }) => `${kind} ${text}`);
const spanOf = (text, words) => ({ start: text.indexOf(words), end: text.indexOf(words) + words.length });
async function problemOf(user, ...request) {
  const { status, body } = await user.request(...request);
  return `${status} ${body.detail}`;
}

describe('the offline extractor', () => {
  it('finds each kind, with what it gives to an enquiry', async () => {
    const { mentions } = await extract(await offline.user(), REPORT);
    expect(mentions.map(({ kind, text, score, values }) => [kind, text, score, values])).toEqual([
      ['person', 'Ann Lee', 0.85, { given_name: ['Ann'], surname: ['Lee'] }],
      ['date', '3 March 1980', 0.95, { birth_date: ['1980-03-03'] }],
      ['organisation', 'Northwind Trading Ltd', 0.85, { name: ['Northwind Trading Ltd'] }],
      ['place', 'Leeds', 0.7, { city: ['Leeds'] }],
      ['phone', '020 7946 0958', 0.95, { phone: ['020 7946 0958'] }],
      ['email', 'ann@example.org', 0.95, { email: ['ann@example.org'] }],
      ['date', '01/02/2020', 0.95, {}],
    ]);
  });

  it('places mentions exactly among emoji, CRLF, combining marks and half a pair', async () => {
    const words = [
      'Jose\u0301 Garci\u0301a',
      '+44 20 7946 0958',
      'Rene\u0301e Dubois',
      'Zu\u0308rich',
      '4 May 2020',
    ];
    const text = `👩‍👩‍👧 \ud83d\r\n\r\n😀${words[0]} rang ${words[1]}.\r\n\u200b ${words[2]}'s flat in ${words[3]}🇨🇭, ${words[4]}`;
    const made = await extract(await offline.user(), text);
    expect(made.mentions).toMatchObject(words.map((one) => ({ ...spanOf(text, one), text: one })));
    expect(made.text).toBe(text.replace(' \ud83d\r', ' \uFFFD\r'));
  });

  it('guesses no date', async () => {
    const made = await extract(
      await offline.user(),
      'Seen yesterday, 2 days ago, on 31 February 1980, 6/5/14 and 25/12/1999.',
    );
    expect(made.mentions.map(({ text, values }) => [text, values.birth_date])).toEqual([
      ['31 February 1980', undefined],
      ['6/5/14', undefined],
      ['25/12/1999', ['1999-12-25']],
    ]);
  });

  it('gives up at its time limit, and does not hold up the next request', async () => {
    const extractor = new OfflineExtractor(undefined, 1);
    const outcomes = await Promise.allSettled([extractor.find([REPORT]), extractor.find([REPORT])]);
    expect(outcomes).toMatchObject([{ reason: { code: 'limit' } }, { reason: { code: 'limit' } }]);
  });
});

describe('texts', () => {
  it('come back as rows in the order sent, the same text being one', async () => {
    const user = await offline.user();
    const rows = [
      { key: '01', text: 'Ann Lee rang.' },
      { key: '1', text: '' },
      { key: 'c', text: 'Ann Lee rang.' },
    ];
    const { items } = await user.post('/v1/extractions', { rows });
    expect(items.map((item) => [item.key, listed(item)])).toEqual([
      ['01', ['person Ann Lee']],
      ['1', []],
      ['c', ['person Ann Lee']],
    ]);
    expect((await user.get('/v1/extractions')).items).toMatchObject([
      { id: items[1].id, mentions: 0 },
      { id: items[2].id, opening: 'Ann Lee rang.', mentions: 1 },
    ]);
  });

  it.each([
    ['nothing', {}, 'either a "text" or "rows"'],
    ['a blank', { text: ' \n' }, 'is blank'],
    ['a key twice', { rows: ['a', 'b', 'a'].map((key) => ({ key, text: 'x' })) }, 'Rows 1 and 3'],
    [
      'too much',
      { rows: [...'abcd'].map((key) => ({ key, text: '語'.repeat(90_000) })) },
      '360000 characters',
    ],
  ])('refuse %s', async (_, body, detail) => {
    expect(await problemOf(await offline.user(), 'POST', '/v1/extractions', body)).toMatch(
      new RegExp(`^400 .*${detail}`),
    );
  });

  it("are their owner's alone, in the cache too", async () => {
    const [ida, admin] = [await offline.user(), await offline.user('administrator')];
    const own = await extract(ida, REPORT);
    expect(await extract(ida, REPORT)).toMatchObject({ id: own.id, cached: true, mentions: own.mentions });
    expect([own.cached, (await extract(admin, REPORT)).cached]).toEqual([false, false]);
    for (const request of [
      ['GET', own.path],
      ['DELETE', own.path],
      ['DELETE', own.pathOf('Leeds')],
      ['POST', `${own.path}/draft`, { mentions: [own.idOf('Leeds')] }],
    ]) {
      expect(await problemOf(admin, ...request)).toMatch(/^404 There is no such text/);
    }
    await ida.delete(own.path);
    expect((await extract(ida, REPORT)).cached).toBe(false);
    expect(offline.logged.join()).not.toContain('Leeds');
  });

  it('keep corrections that are made at once, when sent again, and under another extractor', async () => {
    const user = await offline.user();
    const made = await extract(user, REPORT);
    await Promise.all([
      user.patch(made.pathOf('Ann Lee'), { text: 'Anne Leigh' }),
      user.patch(made.pathOf('Leeds'), { kind: 'organisation' }),
      user.delete(made.pathOf('ann@example.org')),
      user.post(`${made.path}/mentions`, { kind: 'person', ...spanOf(REPORT, 'She') }),
    ]);
    const again = await extract(user, REPORT);
    expect(listed(again).join(', ')).toBe(
      'person Anne Leigh, date 3 March 1980, organisation Northwind Trading Ltd, organisation Leeds, phone 020 7946 0958, person She, date 01/02/2020',
    );
    expect(again.mentions[0]).toMatchObject({ corrected: true, score: 1, values: { surname: ['Leigh'] } });

    const mentions = ['Mrs Ann', 'Northwind', 'ann@example.org'].map((text) => ({
      kind: 'place',
      text,
      score: 0.5,
      ...spanOf(REPORT, text),
    }));
    service.answer = () => ({ body: { results: [{ mentions }] } });
    const other = await extract(served.clientFor({ authorization: `Bearer ${user.token}` }), REPORT);
    expect(other).toMatchObject({
      id: made.id,
      cached: false,
      extractor: expect.stringMatching(/^service 2 /),
    });
    expect(listed(other)).toEqual([
      'person Anne Leigh',
      'place Northwind',
      'organisation Leeds',
      'person She',
    ]);
  });

  it.each([
    [3, 3, '400 .*no part of the text'],
    [3, 99, '400 .*no part of the text'],
    [1, 2, '400 .*cuts a character'],
    [3, 7, '400 .*cuts a character'],
    [2, 3, '400 .*white space'],
    [9, 16, '409 .*overlaps the mention from 13 to 20'],
  ])('refuse a mention from %i to %i', async (start, end, problem) => {
    const user = await offline.user();
    const { path } = await extract(user, '😀 cafe\u0301 and Ann Lee');
    expect(await problemOf(user, 'POST', `${path}/mentions`, { kind: 'place', start, end })).toMatch(
      new RegExp(problem),
    );
  });

  it('are erased by a name, a correction or a number, and expire', async () => {
    const user = await offline.user();
    const misspelt = await extract(user, 'Mr Bo Tanka rang.');
    await user.patch(misspelt.pathOf('Bo Tanka'), { text: 'Bo Tanaka' });
    await user.post('/v1/extractions', {
      rows: ['TANAKA, Bo', 'Ring 0113 496 0999.', 'Bo Smith'].map((text) => ({ key: text, text })),
    });

    const subject = { records: [], keys: [], words: ['Bo Tanaka', '01134960999'] };
    expect(await withTransaction(offline.pool, (connection) => eraseFromTexts(connection, subject))).toEqual({
      texts: 3,
    });
    await expireTexts(offline.pool, new Date(0));
    expect((await user.get('/v1/extractions')).items).toMatchObject([{ opening: 'Bo Smith' }]);
    await expireTexts(offline.pool, new Date(Date.now() + 60_000));
    expect((await user.get('/v1/extractions')).items).toEqual([]);
  });
});

describe('a draft', () => {
  it('fills the entity type from the chosen mentions, and says why it left any out', async () => {
    const user = await offline.user();
    const { draft, idOf } = await extract(user, REPORT);
    expect(await draft(['Ann Lee', 'Northwind Trading Ltd', '01/02/2020', '3 March 1980', 'Leeds'])).toEqual({
      entity: 'person',
      values: { given_name: ['Ann'], surname: ['Lee'], birth_date: ['1980-03-03'], city: ['Leeds'] },
      unused: [
        { mention: idOf('Northwind Trading Ltd'), reason: expect.stringContaining('no attribute') },
        { mention: idOf('01/02/2020'), reason: expect.stringContaining('either way round') },
      ],
    });
    expect((await draft(['Northwind Trading Ltd', 'Leeds'])).entity).toBe('organisation');
    expect((await draft(['Ann Lee', 'Leeds'], 'organisation')).values).toEqual({ city: ['Leeds'] });
    await expect(draft(['Leeds'], 'persn')).rejects.toThrow('Did you mean');

    await extract(user, REPORT, { dateOrder: 'mdy' });
    expect(await draft(['01/02/2020', '3 March 1980'])).toMatchObject({
      values: { birth_date: ['2020-01-02'] },
      unused: [{ reason: expect.stringContaining('takes one value') }],
    });
  });
});

describe('an extraction service', () => {
  const ZED = { kind: 'person', start: 2, end: 5, text: 'Zed', score: 0.6 };
  const answering = (...mentions) => ({ body: { results: [{ mentions }] } });

  it('counts in code points, loses the weaker of two that overlap, and is sent each text once', async () => {
    const user = await served.user();
    service.calls.length = 0;
    service.answer = () => answering({ ...ZED, end: 4, text: 'Ze', score: 0.5 }, ZED);
    expect((await extract(user, '😀 Zed')).mentions).toMatchObject([
      { start: 3, end: 6, text: 'Zed', score: 0.6 },
    ]);

    const rows = ['😀 Zed', '- Zed', '- Zed'].map((text, index) => ({ key: `r${index}`, text }));
    await user.post('/v1/extractions', { rows });
    await user.post('/v1/extractions', { rows });
    expect(service.calls.map(({ body }) => body)).toEqual([{ texts: ['😀 Zed'] }, { texts: ['- Zed'] }]);
    expect(service.calls[0].headers.authorization).toBe('Bearer t0ken');
  });

  it.each([
    ['a redirect', { status: 308, headers: { location: '/moved' } }, 'redirect'],
    ['too few results', { body: { results: [] } }, '0 results for 1'],
    ['an unknown kind', answering({ ...ZED, kind: 'PER' }), '/results/0/mentions/0/kind'],
    ['a score above 1', answering({ ...ZED, score: 60 }), '/results/0/mentions/0/score'],
    ['positions in other units', answering({ ...ZED, start: 3, end: 6 }), 'in code points'],
  ])('is not believed, nor cached, when it gives %s', async (_, answer, cause) => {
    const user = await served.user();
    service.calls.length = 0;
    service.answer = () => answer;
    expect(await problemOf(user, 'POST', '/v1/extractions', { text: '😀 Zed.' })).toMatch(
      new RegExp(`^503 .*${cause}`),
    );
    expect([service.calls.length, (await user.get('/v1/extractions')).items]).toEqual([1, []]);
  });

  it('has its settings checked', () => {
    expect(() => settingsOf('{ extractor: { url: "http://example.org/" } }')).toThrow(
      /coordinator.yaml:1.*Use https/,
    );
    expect(() => settingsOf('{ phoneRegion: UK }')).toThrow('not a country');
  });
});
