import { readFileSync } from 'node:fs';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { daysOf, ticksTo } from '../../../coordinator/console/pages/ledger/figures.js';
import { hasBrowser, startBrowser } from '../../support/browser.js';
import { expectUsable, logIn, openConsole } from '../../support/console.js';
import { startCoordinator } from '../../support/coordinator.js';
import { PEOPLE, startFederation } from '../../support/federation.js';
import { NAMES_MODEL as MODEL, peopleOfYork, reviewByTown } from '../../support/reviewed-people.js';

const PASSWORD = 'seven green lanterns';
const MARKUP = '<img src=x onerror=alert(1)>';
const PATIENTLY = { timeout: 30_000 };

const SQL = `${PEOPLE};
  INSERT INTO people VALUES ('p2', 'Bob', 'Ray', '1971-03-04', '${MARKUP}'), ('p3', 'Cy', 'Fox', '1962-05-06', 'Hull'),
    ('p4', 'Di', 'Orr', '1953-07-08', 'Bath')`;

const FILE = `ref,${MARKUP},dob,city
a1,Ann Lee,1980-02-01,
a2,Bob Ray,,
a3,Cy Fox,,
a4,Di Orr,,
a5,Zed Quill,1999-09-09,Ely
`;

test("a chart's axes have every day, and round steps that reach the most", () => {
  expect(daysOf('2024-02-28', '2024-03-01')).toEqual(['2024-02-28', '2024-02-29', '2024-03-01']);
  expect([0, 3, 7, 1300].map(ticksTo)).toEqual([
    [0, 1],
    [0, 1, 2, 3],
    [0, 2, 4, 6, 8],
    [0, 500, 1000, 1500],
  ]);
});

// Each test goes on from where the one before it stopped.
describe.skipIf(!hasBrowser)('a day of work in the console', () => {
  let federation: Awaited<ReturnType<typeof startFederation>>;
  let coordinator: Awaited<ReturnType<typeof startCoordinator>>;
  let browser: Browser;
  let ada: Awaited<ReturnType<typeof coordinator.user>>;

  beforeAll(async () => {
    [federation, browser] = await Promise.all([startFederation({ sql: SQL }), startBrowser()]);
    coordinator = await startCoordinator(federation.partner.directory);
    ada = await coordinator.user('administrator', 'ada', PASSWORD);
  });

  afterAll(async () => {
    await browser?.close();
    await coordinator?.stop();
    await federation?.stop();
  });

  async function open(path: string) {
    const page = await openConsole(browser, coordinator.url + path);
    await logIn(page, 'ada', PASSWORD);
    return page;
  }

  const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

  async function download(page: Page, name: string) {
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name }).click(),
    ]);
    return readFileSync(await file.path(), 'utf8');
  }

  test('an administrator mends a model by its line, and makes it the active one', async () => {
    const page = await open('/models');
    await press(page, 'Add a version');
    await page.getByLabel('Name', { exact: true }).fill('names');
    await page.getByLabel('Model file').fill(MODEL.replace('0.001', 'often'));
    await press(page, 'Add the version');
    expect(await page.getByRole('alert').innerText()).toMatch(/:3\b.*prior/s);
    await expectUsable(page);

    await page.getByLabel('Model file').fill(MODEL);
    await press(page, 'Add the version');
    await press(page, 'Activate');
    await page.getByText('Active', { exact: true }).waitFor();
    await press(page, 'Show the file');
    expect(await download(page, 'Download')).toBe(MODEL);
    await expectUsable(page);
  });

  test('a file is uploaded, mapped and run, and markup in it or in a record stays text', async () => {
    const page = await open('/jobs/new');
    const choose = (text: string) =>
      page
        .getByLabel('File')
        .setInputFiles({ name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    await choose('');
    await page.getByRole('alert').waitFor();
    await page.getByLabel('Encoding').waitFor();

    await choose(FILE);
    await page.getByRole('columnheader', { name: MARKUP }).waitFor();
    expect(await page.getByLabel('Birth date', { exact: true }).locator(':checked').innerText()).toBe('dob');
    await page.getByLabel('Row ID').selectOption({ label: 'ref' });
    await page.getByLabel('Full name').selectOption({ label: MARKUP });
    await page.getByLabel('Purpose').fill('Case 12');
    await expectUsable(page);
    await press(page, 'Run 5 rows');

    await page.getByText('Complete', { exact: true }).waitFor();
    const rows = page.getByRole('list', { name: 'Rows' }).getByRole('listitem');
    await rows.nth(4).getByText('No candidates at site.').waitFor();
    expect(await rows.nth(0).innerText()).toMatch(/a1.*Match\s+Ann Lee.*p1/s);
    await rows.nth(1).getByText('Possible').click();
    await rows.nth(1).getByText(MARKUP).waitFor();
    await page.getByText('Details').click();
    expect(await page.getByRole('main').locator('img').count()).toBe(0);
    expect(await download(page, 'Download CSV')).toMatch(/a1,.*p1/);
    await expectUsable(page);

    await press(page, 'Without');
    await expect.poll(() => rows.locator('> p code').allInnerTexts(), PATIENTLY).toEqual(['a5']);
  });

  test('pairs are reviewed by keyboard, and no slip or refusal goes unseen', async () => {
    const [first, second, third] = (await ada.get('/v1/reviews?verdict=open')).items;
    const page = await open(`/reviews?pair=${first.id}`);
    const shown = ({ match }) => page.getByRole('heading', { name: match.label }).waitFor();
    const onNextSave = (handle: Parameters<Page['route']>[1]) =>
      page.route('**/v1/reviews/*-*', handle, { times: 1 });
    const verdicts = () =>
      expect.poll(async () => {
        const reviews = await Promise.all(
          [first, second, third].map(({ id }) => ada.get(`/v1/reviews/${id}`)),
        );
        return reviews.map(({ verdict, note }) => `${verdict} ${note}`.trim());
      }, PATIENTLY);
    await shown(first);
    await expectUsable(page);

    // A key that goes down again without coming up is a held key.
    for (let repeat = 0; repeat < 3; repeat++) {
      await page.keyboard.down('c');
    }
    await page.keyboard.up('c');
    await shown(second);
    await page.keyboard.type('ncar record\nr');
    await shown(third);
    await verdicts().toEqual(['confirmed', 'rejected car record', 'open']);
    await page.keyboard.press('u');
    await shown(second);
    await verdicts().toEqual(['confirmed', 'open', 'open']);

    // Rex is a moment quicker. The undo waits behind the refused decision, and must not undo his.
    const rex = await coordinator.user('reviewer', 'rex');
    await onNextSave(async (route) => {
      await rex.patch(`/v1/reviews/${second.id}`, { verdict: 'confirmed' });
      await page.keyboard.press('u');
      await route.continue();
    });
    await page.keyboard.press('c');
    await page.getByRole('alert').getByText('Rex confirmed it first.').waitFor();
    await page.keyboard.press('j');
    await shown(third);

    await onNextSave((route) => route.fulfill({ status: 429 }));
    await page.keyboard.press('r');
    await page.getByRole('alert').getByText('It is still open.').waitFor();
    await shown(third);
    await page.keyboard.press('r');
    await page.getByText('Nothing to review').waitFor();
    await verdicts().toEqual(['confirmed', 'confirmed', 'rejected']);
    expect((await download(page, 'Download labels')).trim().split('\n')).toHaveLength(4);

    await page.getByRole('link', { name: 'Jobs' }).click();
    await page.getByRole('link', { name: 'Reviews' }).click();
    await page.getByText('Nothing to review').waitFor();
  });

  test('a token works until it is revoked, and can be copied without the clipboard API', async () => {
    const page = await open('/account');
    await page.getByLabel('Token name').fill('script');
    await press(page, 'Make a token');
    const secret = await page.getByLabel('Secret', { exact: true }).inputValue();
    const script = coordinator.clientFor({ authorization: `Bearer ${secret}` });
    expect((await script.request('GET', '/v1/jobs')).status).toBe(200);
    await expectUsable(page);

    await page.evaluate('delete Navigator.prototype.clipboard');
    await press(page, 'Copy: Secret');
    await page.getByLabel('Token name').press('ControlOrMeta+v');
    expect(await page.getByLabel('Token name').inputValue()).toBe(secret);

    await press(page, 'Revoke script');
    await press(page, 'Revoke');
    await page.getByText('script', { exact: true }).first().waitFor({ state: 'detached' });
    expect((await script.request('GET', '/v1/jobs')).status).toBe(401);
  });

  test("a user is approved and given a reset link, and the ledger shows the job's enquiries", async () => {
    await coordinator.stranger.post('/v1/auth/register', {
      username: 'newt',
      name: 'Newt',
      password: PASSWORD,
    });
    const page = await open('/users');
    await press(page, 'Approve newt');
    await press(page, 'Reset link for newt');
    const link = new URL(await page.getByLabel('Reset link', { exact: true }).inputValue());
    expect(link.pathname).toBe('/reset');
    await coordinator.stranger.post('/v1/auth/reset', { code: link.hash.slice(1), password: `${PASSWORD}!` });
    await expectUsable(page);

    await page.getByRole('link', { name: 'Ledger' }).click();
    await page.getByRole('img', { name: 'Enquiries by day. The most was 5,' }).waitFor();
    expect(await download(page, 'Export CSV')).toMatch(/site,.*\b5,0,/);
    await expectUsable(page);
  });

  test('a model is refitted from reviews, compared with the old one, and only then made active', async () => {
    const job = await reviewByTown(ada, await peopleOfYork(federation.pool));
    const page = await open('/models');
    await press(page, 'Refit from reviews');
    const undecided = page.getByRole('row', { name: 'Left to a reviewer' });
    await undecided.waitFor({ timeout: 90_000 });
    expect(await undecided.getByRole('cell').first().innerText()).toBe('27');
    await page.getByRole('region', { name: 'Cross-validation' }).getByText('Chosen').waitFor();
    await page.getByText('on which they differ').click();
    await expectUsable(page);

    const active = async () => (await ada.get('/v1/models')).items.find((model) => model.active).name;
    expect(await active()).toBe('names');
    await press(page, 'Make the new one active');
    await page.getByText('In use', { exact: true }).waitFor();
    expect(await active()).toBe('person-refitted');
    await ada.request('DELETE', `/v1/jobs/${job.id}`);
  });

  test('a site that is down says so, and never looks like no candidates', async () => {
    await federation.agent.stop();
    const page = await open('/sites');
    await press(page, 'Check now');
    await page.getByText('Enquiries get no answer from this site.').waitFor();
    await expectUsable(page);

    const upload = await ada.post('/v1/uploads?name=late.csv', 'given_name,surname\nZed,Quill\n', {
      'content-type': 'application/octet-stream',
    });
    await ada.post('/v1/jobs', { upload: upload.id, entity: 'person', purpose: 'Case 13' });
    await page.getByRole('link', { name: 'Jobs' }).click();
    await page.getByRole('link', { name: 'late.csv' }).click();
    await press(page, 'Cancel the job');
    await page.getByText('Incomplete: site may hold matches').waitFor();
    expect(await page.getByRole('main').innerText()).not.toMatch(/no candidates|0 with candidates/i);
    await expectUsable(page);

    await press(page, 'Delete this job');
    await press(page, 'Delete');
    await page.getByRole('link', { name: 'list.csv' }).waitFor();
    expect((await ada.get('/v1/jobs')).items).toHaveLength(1);
    await expectUsable(page);
  });
});
