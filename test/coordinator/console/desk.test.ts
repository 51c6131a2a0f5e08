import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Cleanup } from '../../../core/runtime/cleanup.js';
import { hasBrowser, startBrowser } from '../../support/browser.js';
import { expectUsable, logIn, openConsole } from '../../support/console.js';
import { joined, startCoordinator } from '../../support/coordinator.js';
import { startInvestigationSite } from '../../support/investigation-site.js';

const PASSWORD = 'four quite unrelated words';
const REPORT = `🚚 On 3 March 2021 officers met Ann Lee, of Acme Widgets Ltd, in Leeds.
She gave the address ann.lee@example.org and the number +44 113 496 0123.

She spoke of <b>shorty</b>, and said that shorty drives the van.`;
const PATIENTLY = { timeout: 30_000 };
const BOB = { given_name: ['Bob'], surname: ['Marsh'], birth_date: ['1975-06-30'], city: ['Hull'] };

describe.skipIf(!hasBrowser)("the console's texts, watches and settings", () => {
  const cleanup = new Cleanup();
  let site, coordinator, root, browser;

  beforeAll(async () => {
    site = await startInvestigationSite();
    cleanup.add(() => site.stop());
    coordinator = await startCoordinator([joined(site.partner.address, 'north')]);
    cleanup.add(() => coordinator.stop());
    root = await coordinator.user('administrator', 'root', PASSWORD);
    browser = await startBrowser();
    cleanup.add(() => browser.close());
  });
  afterAll(() => cleanup.run());

  async function open(path: string) {
    const page = await openConsole(browser, coordinator.url + path);
    await logIn(page, 'root', PASSWORD);
    return page;
  }

  const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
  const press = (within, name: string) => within.getByRole('button', { name, exact: true }).click();

  it('corrects, deletes and adds mentions, and fills an enquiry from those chosen', async () => {
    const page = await open('/text');
    await page.getByLabel('Report').fill(REPORT);
    await press(page, 'Find mentions');
    await press(page, 'Correct Ann Lee');
    await page.getByLabel('Should read').fill('Anne Leigh');
    await page.keyboard.press('Enter');
    await page.getByRole('checkbox', { name: 'Anne Leigh' }).check();
    await press(page, 'Delete Leeds');
    await page.getByRole('checkbox', { name: 'Leeds' }).waitFor({ state: 'detached' });

    await page.getByLabel('Words that were missed').fill('Lofty');
    await press(page, 'Add');
    expect(await page.getByRole('alert').textContent()).toMatch(/does not have those words/);
    await region(page, 'Report').evaluate(({ lastChild }) => {
      const start = lastChild.data.lastIndexOf(' shorty');
      getSelection().setBaseAndExtent(lastChild, start, lastChild, start + ' shorty'.length);
    });
    await expect.poll(() => page.getByLabel('Words that were missed').inputValue(), PATIENTLY).toBe('shorty');
    await press(page, 'Add');
    await page.getByRole('checkbox', { name: 'shorty' }).waitFor();
    const { mentions } = await root.get(`/v1/extractions/${new URL(page.url()).searchParams.get('id')}`);
    expect(mentions.find(({ text }) => text === 'shorty').start).toBe(REPORT.lastIndexOf('shorty'));
    expect(await region(page, 'Report').textContent()).toBe(REPORT);

    await page.locator('mark', { hasText: 'Acme Widgets' }).click();
    await region(page, 'Chosen mentions').getByText('has no attribute for this organisation').waitFor();
    await press(page, 'Start an enquiry');
    expect(await page.getByLabel(/^Surname/).inputValue()).toBe('Leigh');
    expect(page.url()).toBe(`${coordinator.url}/`);

    await page.goto('/text');
    await region(page, 'Earlier texts')
      .getByRole('link', { name: /officers met/ })
      .waitFor();
    await expectUsable(page);
  });

  it("changes a watch's mode, runs it on request, and says when it is not current", async () => {
    const enquiry = await root.post('/v1/enquiries', { entity: 'person', values: BOB, purpose: 'case 7' });
    const { id } = await root.post('/v1/watches', { enquiry: enquiry.id, mode: 'off' });
    const page = await open(`/watches/${id}`);
    expect(await page.getByRole('button', { name: 'Run now' }).isDisabled()).toBe(true);
    await press(page, 'On request');

    await site.pool.query(`UPDATE people SET city = 'York' WHERE id = 'p2'`);
    await press(page, 'Run now');
    await region(page, 'Hits').getByText('Changed: City').waitFor();
    await site.pool.query(`UPDATE people SET id = 'p9' WHERE id = 'p2'`);
    await press(page, 'Run now');
    await region(page, 'Hits').getByText('Stopped matching').waitFor();
    await region(page, 'Present matches').getByText('p9').waitFor();

    await page.goto('/watches');
    await page.getByText('3 unseen hits').waitFor();
    await expectUsable(page);
    await page.goBack();
    await press(page, 'Mark as seen');
    await expect.poll(() => root.get('/v1/hits/counts'), PATIENTLY).toEqual({ unseen: 0 });

    await site.agent.stop();
    await press(page, 'Standing');
    await page.getByLabel('Looks').selectOption('Every hour');
    await expect.poll(() => root.get(`/v1/watches/${id}`), PATIENTLY).toMatchObject({ everySeconds: 3600 });
    await region(page, 'Present matches').getByText('Not current').waitFor();
    await expectUsable(page);

    await press(page, 'Delete this watch');
    await press(page.getByRole('dialog'), 'Delete');
    await page.getByText('No watches yet').waitFor();

    await page.getByRole('link', { name: 'Sites' }).click();
    await region(page, 'north').getByText('Employed by (to organisations)').waitFor();
  });

  it('saves settings, and keeps an edit that is refused', async () => {
    const page = await open('/settings');
    const rules = region(page, 'Merge rules');
    await press(rules, 'Add a rule');
    await rules.getByLabel('Name').fill('Sure');
    await rules.getByLabel('When').fill('gtee(match.probability, 0.999)');
    await press(rules, 'Save');
    expect(await rules.getByRole('alert').textContent()).toMatch(/"gtee" is not a function/);
    await rules.getByLabel('When').fill('gte(match.probability, 0.999)');
    await press(rules, 'Save');
    await rules.getByText('Saved.').waitFor();

    const preferred = region(page, 'Preferred values');
    await preferred.getByLabel('Add an exception').selectOption('City');
    await preferred.getByLabel('City', { exact: true }).selectOption('The most recent');
    await preferred.getByLabel('Add a trusted site').selectOption('north');
    await press(preferred, 'Save');
    await preferred.getByText('Saved.').waitFor();

    const sight = region(page, 'Who sees which entities');
    await sight.getByLabel('Investigators see').fill('exists(city)');
    await sight.getByLabel('Reviewers see').fill(' ');
    await press(sight, 'Save');
    await sight.getByText('Saved.').waitFor();
    await expectUsable(page);

    await press(page, 'Retention');
    await page.getByLabel('Days to keep').fill('30');
    await press(page, 'Save');
    await page.getByText('Saved.').waitFor();
    expect(await root.get('/v1/settings')).toEqual({
      mergeRules: [{ name: 'Sure', when: 'gte(match.probability, 0.999)', automatic: false }],
      preferences: { usual: 'most-frequent', byAttribute: { city: 'most-recent' }, sitePriority: ['north'] },
      entityFilters: { investigator: 'exists(city)' },
      retentionDays: 30,
    });
  });

  it("shows a webhook's secret once, and sends its failed deliveries again", async () => {
    const receiver = createServer((_, response) => response.end()).listen(0, '127.0.0.1');
    cleanup.add(() => receiver.close().closeAllConnections());
    await once(receiver, 'listening');
    const page = await open('/settings?section=hooks');
    await page.getByLabel('Name').fill('Case system');
    await page.getByLabel('When').selectOption('After a merge');
    await page.getByLabel('Address').fill(`http://127.0.0.1:${receiver.address().port}/events`);
    await press(page, 'Add the hook');
    const secret = await page.getByLabel('Secret', { exact: true }).inputValue();
    expect(secret.length).toBeGreaterThan(30);

    // To fail by itself, a delivery takes two days.
    await coordinator.pool.query(
      `INSERT INTO coordinator.deliveries (hook, announcement, state, attempts, due_at, problem)
       SELECT id, '{"event": "merge", "records": []}', 'failed', 11, NULL, 'It answered 503.' FROM coordinator.hooks`,
    );
    await page.reload();
    await page.getByText('Deliveries').click();
    await region(page, 'Deliveries').getByText('It answered 503.').waitFor();
    expect(await page.content()).not.toContain(secret);
    await expectUsable(page);
    await press(page, 'Retry the failed');
    await region(page, 'Deliveries').getByText('Delivered').waitFor();
  });

  it('erases only a subject that has been counted, once confirmed', async () => {
    const { items } = await root.post('/v1/extractions', { text: 'Tomas Quill was seen in Hull.' });
    const statusOfText = async () => (await root.request('GET', `/v1/extractions/${items[0].id}`)).status;
    const page = await open('/settings?section=retention');
    const counts = page.getByRole('group', { name: 'What would go' });
    await page.getByLabel('Names, numbers').fill('Tomas');
    await press(page, 'Count what would go');
    await counts.waitFor();
    await page.getByLabel('Names, numbers').fill('Tomas Quill');
    await counts.waitFor({ state: 'detached' });

    await page.getByLabel('Note').fill('Request 12');
    await press(page, 'Count what would go');
    await counts.waitFor();
    await expectUsable(page);
    await press(page, 'Erase this subject');
    expect(await statusOfText()).toBe(200);
    await press(page.getByRole('dialog'), 'Erase');
    await region(page, 'Earlier erasures').getByText('Request 12').waitFor();
    expect(await statusOfText()).toBe(404);

    await press(page, 'Exports');
    const downloading = page.waitForEvent('download');
    await page.getByRole('link', { name: 'ledger as CSV', exact: true }).click();
    expect(await readFile(await (await downloading).path(), 'utf8')).toContain('north');
    await expectUsable(page);
  });
});
