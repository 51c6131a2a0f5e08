import type { Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Cleanup } from '../../../core/runtime/cleanup.js';
import { hasBrowser, startBrowser } from '../../support/browser.js';
import { logIn, openConsole, seriousFindings, sidewaysScroll } from '../../support/console.js';
import { joined, startCoordinator } from '../../support/coordinator.js';
import { PEOPLE, startFederation } from '../../support/federation.js';
import { startRelay } from '../../support/relay.js';

const PASSWORD = 'four quite unrelated words';
const MARKUP = `<img src=x onerror=alert(1)><b>${'Leeds'.repeat(20)}</b>`;
const ROWS = `${PEOPLE};
  INSERT INTO people VALUES
    ('p2', 'Miriam', 'Okafor', '1975-06-21', '${MARKUP}', NULL),
    ('p3', 'Tobias', 'Okafor', '2003-11-30', 'Hull', NULL)`;

describe.skipIf(!hasBrowser)('the console', () => {
  const cleanup = new Cleanup();
  let browser: Awaited<ReturnType<typeof startBrowser>>;
  let coordinator: Awaited<ReturnType<typeof startCoordinator>>;

  beforeAll(async () => {
    const federation = await startFederation({ sql: ROWS });
    cleanup.add(() => federation.stop());
    const { address } = federation.partner;
    const closed = await startRelay(Number(address.address.split(':')[1]));
    await closed.close();
    coordinator = await startCoordinator([
      joined(address),
      joined({ ...address, address: closed.address }, 'dead'),
    ]);
    cleanup.add(() => coordinator.stop());
    await coordinator.user('administrator', 'root', PASSWORD);
    browser = await startBrowser();
    cleanup.add(() => browser.close());
  });
  afterAll(() => cleanup.run());

  async function openAs(username: string) {
    await coordinator.user('investigator', username, PASSWORD);
    const page = await openConsole(browser, coordinator.url);
    await logIn(page, username, PASSWORD);
    return page;
  }

  /** Gives the summary, once no site is awaited. */
  async function enquire(page: Page, values: Record<string, string>) {
    const form = page.getByRole('form', { name: 'Enquiry' });
    await form.getByRole('button', { name: 'Clear' }).click();
    for (const [label, value] of Object.entries({ ...values, Purpose: 'case 7' })) {
      await form.getByLabel(new RegExp(`^${label}`)).fill(value);
    }
    await page.keyboard.press('Enter');
    return summaryOf(page);
  }

  const summaryOf = (page: Page) => page.getByRole('status').filter({ hasText: /\.$/ }).textContent();
  const siteNamed = (page: Page, name: string) => page.getByRole('region', { name, exact: true });

  it('lets a newcomer in once approved, at the page that they wanted', async () => {
    const page = await openConsole(browser, `${coordinator.url}/register`);
    await page.getByLabel('Full name').fill('Nia Newcomer');
    await page.getByLabel('Username').fill('nia');
    await page.getByLabel('Password').fill(PASSWORD);
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Waiting for approval' }).waitFor();

    await page.goto('/history');
    await page.getByLabel('Username').fill('nia');
    await page.getByLabel('Password').fill(PASSWORD);
    await page.keyboard.press('Enter');
    expect(await page.getByRole('alert').textContent()).toMatch(/approv/);
    expect(await seriousFindings(page)).toEqual([]);

    const administrator = await openConsole(browser, coordinator.url);
    await logIn(administrator, 'root', PASSWORD);
    await administrator.getByRole('link', { name: /Users 1 pending/ }).click();
    await administrator.getByRole('button', { name: 'Approve nia' }).click();
    await administrator.getByRole('link', { name: 'Users', exact: true }).waitFor();

    await logIn(page, 'nia', PASSWORD);
    await page.getByText('No enquiries yet').waitFor();
    expect(await page.getByRole('navigation').textContent()).not.toContain('Users');
  });

  it('explains a misspelt enquiry made by keyboard, beside a dead site, and keeps it', async () => {
    const page = await openAs('ines');
    await page.getByRole('link', { name: 'History' }).click();
    await page.keyboard.press('/');
    await page.getByLabel('Given name').and(page.locator(':focus')).waitFor();
    for (const value of ['Miriam', 'Okafur', '21 June 1975']) {
      await page.keyboard.type(value);
      await page.keyboard.press('Tab');
    }
    await page.getByLabel('Purpose').fill('case 7');
    await page.keyboard.press('Enter');
    const summary = 'Incomplete: no whole answer from dead. 1 match at 1 of 2 sites.';
    expect(await summaryOf(page)).toBe(summary);
    expect(await siteNamed(page, 'dead').textContent()).toContain('Incomplete: dead may hold matches');

    // The date is written in two ways, but only the surnames differ.
    const site = siteNamed(page, 'site');
    const evidence = site.getByRole('table', { name: 'Evidence' });
    expect(await evidence.locator('mark').allTextContents()).toEqual(['u', 'o']);
    expect(await evidence.getByRole('row', { name: /^Surname/ }).textContent()).toContain('within 1 edit');
    const texts = await evidence.locator('td.evidence-bits').allTextContents();
    const [total, ...parts] = texts.map((text) => Number(text.replace('−', '-'))).reverse();
    expect(parts).toHaveLength(4);
    expect(parts.reduce((sum, bits) => sum + bits)).toBeCloseTo(total, 0);
    expect(await site.getByText(MARKUP, { exact: true }).count()).toBe(1);
    expect(await site.locator('img, b').count()).toBe(0);

    await page.keyboard.press('Escape');
    await page.keyboard.press('t');
    const walk = site.getByRole('table', { name: 'The tree as it was walked' });
    expect(await walk.getByRole('row', { name: /Open the dataset/ }).textContent()).toContain('203');
    expect(await walk.getByRole('listitem').allTextContents()).toContainEqual(
      expect.stringContaining('exact'),
    );
    expect(await site.textContent()).toContain('3 of your values: given name, surname, birth date');

    await site.getByRole('button', { name: 'Why not this record?' }).click();
    await site.getByLabel('Given name').fill('Tobias');
    await page.keyboard.press('Enter');
    await site.getByRole('button', { name: /Not a match Tobias Okafor/ }).waitFor();
    expect(
      await evidence
        .last()
        .getByRole('row', { name: /^Given name/ })
        .textContent(),
    ).toMatch(/MiriamTobiasdifferent−/);

    expect(await seriousFindings(page)).toEqual([]);
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.setViewportSize({ width: 390, height: 800 });
    expect(await seriousFindings(page)).toEqual([]);
    expect(await sidewaysScroll(page)).toBe(0);

    await page.getByRole('link', { name: 'History' }).click();
    await page.getByRole('searchbox').fill('nobody');
    await page.getByText('No enquiry has these words').waitFor();
    await page.getByRole('searchbox').fill('okafur');
    expect(await page.getByRole('row', { name: /Okafur/ }).textContent()).toMatch(
      /Incomplete: dead.*1 match/,
    );
    expect(await seriousFindings(page)).toEqual([]);
    expect(await sidewaysScroll(page)).toBe(0);
    await page.getByRole('link', { name: /Okafur/ }).click();
    expect(await summaryOf(page)).toBe(summary);
    expect(await page.getByLabel('Surname', { exact: true }).inputValue()).toBe('Okafur');
    expect(`${page.url()} ${await page.title()}`).toMatch(/\/enquiries\/[\da-f-]{36} Enquire · Matchtree$/);
  });

  it('says "no match" only when every site has searched', async () => {
    const page = await openAs('omar');
    const stranger = { 'Given name': 'Quentin', Surname: 'Zabriskie', 'Birth date': '1931-03-25' };
    expect(await enquire(page, stranger)).toBe('Incomplete: no whole answer from dead.');

    await page.getByRole('checkbox', { name: 'dead' }).uncheck();
    expect(await enquire(page, stranger)).toBe('No match at site.');
    expect(await enquire(page, { City: 'York' })).toBe('Too little evidence to search site.');

    await page.route(
      '**/v1/enquiries',
      async (route) => {
        const response = await route.fetch();
        const [started] = (await response.text()).split('\n');
        await route.fulfill({ response, body: `${started}\n{"event":"answ` });
      },
      { times: 1 },
    );
    expect(await enquire(page, stranger)).toBe('Incomplete: no whole answer from site.');
    expect(await siteNamed(page, 'site').textContent()).toContain('Its answer did not reach this page.');
    await page.getByRole('button', { name: 'Try again' }).click();
    await page.getByRole('heading', { name: 'No match at site.' }).waitFor();

    await page.getByRole('link', { name: 'History' }).click();
    await page.getByRole('table').waitFor();
    const answers = await page.locator('.history-answer').allTextContents();
    expect(answers.map((text) => text.trim())).toEqual([
      'No match',
      '1 site not searched',
      'No match',
      'Incomplete: dead',
    ]);
  });

  it('follows a reset link, and then takes a second surname and a date that can be read in two ways', async () => {
    await coordinator.user('investigator', 'rhea', 'a password since forgotten');
    const page = await openConsole(browser, `${coordinator.url}/users`);
    await logIn(page, 'root', PASSWORD);
    await page.getByRole('button', { name: 'Reset link for rhea' }).click();
    const link = await page.getByRole('textbox', { name: 'Reset link' }).inputValue();
    await page.getByRole('button', { name: 'Log out' }).click();
    await page.getByRole('heading', { name: 'Log in' }).waitFor();
    await page.goto(link);
    await page.getByLabel('New password').fill(PASSWORD);
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Log in', exact: true }).click();
    await logIn(page, 'rhea', PASSWORD);

    await page.getByLabel('Surname').fill('Whitlock');
    await page.keyboard.press('Shift+Enter');
    await page.keyboard.type('Lee');
    await page.getByLabel('Birth date').fill('02/01/1980');
    await page.getByLabel('How the date is written').selectOption('mdy');
    await page.getByLabel('Purpose').fill('case 8');
    await page.keyboard.press('Enter');
    const rowOf = (name: RegExp) => siteNamed(page, 'site').getByRole('row', { name }).textContent();
    expect(await rowOf(/^Surname/)).toContain('WhitlockLeeLeeexact');
    expect(await rowOf(/^Birth date/)).toContain('02/01/19801980-02-01exact');
  });

  it("shows nothing of one user's to the next, after a login has expired", async () => {
    const page = await openAs('first');
    await coordinator.user('investigator', 'second', PASSWORD);
    await enquire(page, { 'Given name': 'Ann', Surname: 'Lee', 'Birth date': '1980-02-01' });
    await page.getByRole('button', { name: /Switch to light/ }).click();
    await page.getByRole('button', { name: /Switch to dark/ }).click();
    await page.reload();
    await summaryOf(page);
    expect(await page.evaluate('getComputedStyle(document.body).colorScheme')).toBe('dark');
    expect(await page.evaluate('JSON.stringify(localStorage)')).toBe('{"matchtree-theme":"dark"}');

    await page.context().clearCookies();
    await page.getByRole('button', { name: 'Enquire' }).click();
    await logIn(page, 'second', PASSWORD);
    await page.getByRole('alert').waitFor();
    expect(await page.getByRole('main').textContent()).not.toContain('Lee');
    expect(await page.getByLabel('Purpose').inputValue()).toBe('');

    await page.getByRole('button', { name: 'Log out' }).click();
    await page.getByRole('heading', { name: 'Log in' }).waitFor();
  });
});
