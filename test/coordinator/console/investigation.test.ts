import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BOX_WIDTH, layOut } from '../../../coordinator/console/pages/entities/layout.js';
import { hasBrowser, startBrowser } from '../../support/browser.js';
import { expectUsable, logIn, openConsole } from '../../support/console.js';
import { startCoordinator } from '../../support/coordinator.js';
import { startInvestigationSite } from '../../support/investigation-site.js';
import { NAMES_MODEL } from '../../support/reviewed-people.js';
import { startWebhookServer } from '../../support/webhook-server.js';

const PASSWORD = 'seven green lanterns';
const PATIENTLY = { timeout: 30_000 };
const REPORT = 'The invoices were signed by Mrs Anne Lee, who lives in Leeds.';

const press = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true }).click();
const open = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('link', { name, exact: true }).click();
const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const textOf = (locator: Locator) => expect.poll(() => locator.innerText(), PATIENTLY);
const textsOf = (locator: Locator) => expect.poll(() => locator.allInnerTexts(), PATIENTLY);

/** Sends the open dialog's form. */
async function agree(page: Page, verb: string) {
  await press(page.getByRole('dialog'), verb);
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
}

test('each drawn relation runs between its own entities, and has room for its label', () => {
  const entities = Object.entries({ a: 0, b: 1, c: 1, d: 2 }).map(([id, distance]) => ({
    entity: { id },
    distance,
  }));
  const pairs = ['ab', 'ab', 'ba', 'aa', 'aa', 'ca', 'bc', 'bb', 'db', 'cd'];
  const relations = pairs.map(([from, to]) => ({ from: { id: from }, to: { id: to } }));
  const { boxes, lines } = layOut({ entities, relations });

  const touched = (x: number, y: number) =>
    boxes
      .filter((box) => x >= box.x && x <= box.x + BOX_WIDTH && y > box.y && y < box.y + box.height)
      .map(({ entity }) => entity.id);
  const drawn = lines.map(({ path, isReversed }) => {
    const numbers = path.match(/[\d.]+/g).map(Number);
    const ends = [touched(numbers[0], numbers[1]), touched(numbers.at(-1), numbers.at(-2))];
    return (isReversed ? ends.reverse() : ends).join('');
  });
  expect(drawn).toEqual(pairs);
  for (const { label } of lines) {
    expect(
      lines.filter((line) => line.label.x === label.x && Math.abs(line.label.y - label.y) < 20),
    ).toHaveLength(1);
    expect(touched(label.x, label.y)).toEqual([]);
  }
});

describe.skipIf(!hasBrowser)('investigating in the console', () => {
  let site: Awaited<ReturnType<typeof startInvestigationSite>>;
  let coordinator: Awaited<ReturnType<typeof startCoordinator>>;
  let webhook: Awaited<ReturnType<typeof startWebhookServer>>;
  let browser: Browser;
  let ada: Awaited<ReturnType<typeof coordinator.user>>;

  beforeAll(async () => {
    [site, browser, webhook] = await Promise.all([
      startInvestigationSite(),
      startBrowser(),
      startWebhookServer(),
    ]);
    coordinator = await startCoordinator(site.partner.directory);
    ada = await coordinator.user('administrator', 'ada', PASSWORD);
    await ada.post('/v1/models', { name: 'names', text: NAMES_MODEL, active: true });
    await ada.post('/v1/hooks', { name: 'case office', event: 'before-merge', url: webhook.url });
  });

  afterAll(async () => {
    await browser?.close();
    await coordinator?.stop();
    await webhook?.stop();
    await site?.stop();
  });

  async function consoleAt(path: string) {
    const page = await openConsole(browser, coordinator.url + path);
    await logIn(page, 'ada', PASSWORD);
    return page;
  }

  test('a report leads to an entity, its employers and a hit, and the merge is undone', async () => {
    const page = await consoleAt('/text');
    const menu = page.getByRole('navigation', { name: 'Main' });

    // The report misspells her name, which is corrected before any site is asked.
    await page.getByLabel('Report').fill(REPORT);
    await press(page, 'Find mentions');
    await press(page, /^Correct .*Anne Lee/);
    await page.getByLabel('Should read').fill('Ann Lee');
    await press(page, 'Save');
    await page.getByRole('checkbox', { name: 'Ann Lee' }).check();
    await page.getByRole('checkbox', { name: 'Leeds' }).check();
    await textOf(region(page, 'Chosen mentions')).toContain('Leeds');
    await expectUsable(page);
    await press(page, 'Start an enquiry');

    // A name alone is only a possible match, which cannot be merged yet.
    expect(await page.getByRole('textbox', { name: 'Surname' }).inputValue()).toBe('Lee');
    await page.getByLabel('Purpose').fill('Case 2041');
    await press(page, 'Enquire');
    const results = region(page, 'Results');
    await results.getByText('Awaits review').waitFor();
    expect(await results.getByRole('button', { name: /^Merge/ }).count()).toBe(0);
    const enquiry = page.url();

    await open(results, 'Review');
    await press(page, 'Confirm');
    await press(page, 'Confirmed 1');
    webhook.answer = () => ({ body: { allow: false, reason: 'Case 2041 has no warrant yet.' } });
    await press(page, 'Merge into an entity');
    await textOf(page.getByRole('alert')).toBe(
      'The hook "case office" refused the merge: Case 2041 has no warrant yet.',
    );
    await expectUsable(page);

    await open(page, 'An enquiry');
    await press(results, /^Merge Ann Lee/);
    await textOf(results.getByRole('alert')).toContain('Case 2041 has no warrant yet.');
    expect((await ada.get('/v1/entities')).items).toEqual([]);
    await expectUsable(page);

    webhook.answer = () => ({ body: { allow: true } });
    await press(results, /^Merge Ann Lee/);
    await results.getByText('Merged', { exact: true }).waitFor();
    await open(results, 'Review');
    const pair = region(page, 'The pair in focus');
    await pair.getByText('Merged', { exact: true }).waitFor();
    expect(await pair.getByRole('button', { name: /^Merge/ }).count()).toBe(0);
    await open(pair, 'Open the entity');
    const born = region(page, 'Profile').getByRole('row', { name: /^Birth date/ });
    await textsOf(born.getByRole('cell')).toEqual([
      expect.stringMatching(/^1980-02-01/),
      '—',
      expect.stringMatching(/^1980-02-01\s+since /),
    ]);
    const entity = page.url();

    await press(page, 'Follow employed-by');
    expect(await page.getByLabel('Purpose').inputValue()).toBe('Case 2041');
    await agree(page, 'Follow');
    const relations = region(page, 'Table of relations');
    await textOf(relations.getByRole('row', { name: /Acme/ })).toMatch(
      /employed-by Acme.*since 2015-03-01.*Engineer/s,
    );
    await textOf(relations.getByRole('row', { name: /Birch/ })).toMatch(/2009-09-14 to 2015-02-27.*Clerk/s);
    expect(await region(page, 'Drawing of the relations').getByRole('link').count()).toBe(3);
    await expectUsable(page);

    await page.goto(enquiry);
    await press(page, 'Watch');
    await page.getByText('No hits').waitFor();
    // The page offers nothing more often than a minute.
    await ada.patch(`/v1${new URL(page.url()).pathname}`, { everySeconds: 1 });
    await site.pool.query(`INSERT INTO people VALUES ('p9', 'Ann', 'Lee', '1991-11-12', 'Bath', NULL)`);
    await expect.poll(async () => (await ada.get('/v1/hits/counts')).unseen, PATIENTLY).toBe(1);
    await page.reload();
    await textsOf(region(page, 'Hits').getByRole('listitem')).toEqual([
      expect.stringMatching(/Newly matches.*p9/s),
    ]);
    await menu.getByRole('link', { name: 'Watches 1 unseen' }).waitFor();
    await expectUsable(page);

    // The relations stay with the record, and the confirmed pair can be merged again.
    await page.goto(entity);
    await press(region(page, 'Merges'), /^Undo the merge/);
    await agree(page, 'Undo');
    await open(page.getByRole('status').filter({ hasText: 'The merge is undone.' }), /^Ann Lee, born 1980/);
    await textOf(region(page, 'Merges')).toMatch(/Undid a merge.*Merged.*Undone/s);
    expect(await region(page, 'Profile').innerText()).not.toContain('Enquiry');
    await textsOf(relations.getByRole('rowheader')).toHaveLength(2);
    await page.goto(enquiry);
    await results.getByRole('button', { name: /^Merge Ann Lee/ }).waitFor();
  });

  test('entities are searched, pinned, related, split and kept apart', async () => {
    await site.pool.query(
      `INSERT INTO people VALUES ('p3', 'Bob', 'Marsh', '1975-06-30', '<b>Goole</b>', NULL)`,
    );
    const values = { given_name: 'Bob', surname: 'Marsh', birth_date: '1975-06-30' };
    const enquiry = await ada.post('/v1/enquiries', { values, purpose: 'Case 2042' });
    const page = await consoleAt(`/enquiries/${enquiry.id}`);
    const dialog = page.getByRole('dialog');
    await press(page, 'Merge all 2');
    await textsOf(page.getByText('Merged', { exact: true })).toHaveLength(2);

    await open(page, 'Entities');
    await page.getByLabel('Filter').fill("exists(city) and equls(surname, 'Marsh')");
    await page.keyboard.press('Enter');
    await textOf(page.getByRole('alert').locator('mark')).toBe('equls');
    await expectUsable(page);
    await page.getByLabel('Filter').fill("equals(surname, 'Marsh')");
    await page.keyboard.press('Enter');
    await textsOf(page.getByRole('rowheader')).toEqual([expect.stringContaining('Bob Marsh')]);
    expect(page.url()).not.toContain('Marsh');
    await expectUsable(page);

    await open(page, /Bob Marsh/);
    const city = region(page, 'Profile').getByRole('row', { name: /^City/ }).getByRole('cell').first();
    await press(page, /^Pin <b>Goole<\/b>/);
    await textOf(city).toMatch(/^<b>Goole<\/b>\s+pinned by Ada$/);

    for (const type of ['alias-of', 'guarantor-of']) {
      await press(page, 'Record a relation');
      await dialog.getByLabel('Type').fill(type);
      await dialog.getByRole('radio', { name: /Bob Marsh/ }).check();
      await agree(page, 'Record');
    }
    await press(page, 'Edit the relation “alias-of”');
    await dialog.getByLabel('Start').fill('2019-02-31');
    await press(dialog, 'Add an attribute');
    await dialog.getByLabel('Attribute 1', { exact: true }).fill('seen in');
    await dialog.getByLabel('Value 1').fill('a lease');
    await press(dialog, 'Save');
    await textOf(dialog.getByRole('alert')).toContain('start');
    await expectUsable(page);
    await dialog.getByLabel('Start').fill('2019-02');
    await agree(page, 'Save');
    await press(page, 'Delete the relation “guarantor-of”');
    await agree(page, 'Delete');
    await textsOf(region(page, 'Table of relations').locator('tbody tr')).toEqual([
      expect.stringMatching(/Bob Marsh.* alias-of Bob Marsh.*since 2019-02.*Seen in a lease/s),
    ]);

    await site.pool.query(`DELETE FROM people WHERE id = 'p3'`);
    await press(page, 'Read again');
    await agree(page, 'Read');
    await page.getByText('p3 at site is gone').waitFor();
    await textOf(city).toMatch(/^Hull/);
    await expectUsable(page);

    await press(page, 'Split off p2 at site');
    await agree(page, 'Split off');
    await page.getByText('The source is split off.').waitFor();
    await press(page, 'Not the same as…');
    await dialog.getByRole('radio', { name: /Bob Marsh/ }).check();
    await agree(page, 'Keep apart');
    await press(page, 'Merge with…');
    await dialog.getByRole('radio').or(dialog.getByText('None of those found')).first().waitFor();
    expect(await dialog.getByRole('radio', { name: /Bob Marsh/ }).count()).toBe(0);
    await expectUsable(page);

    await page.goto(`/enquiries/${enquiry.id}`);
    await page.getByText('Rejected', { exact: true }).waitFor();
    expect(await page.getByRole('button', { name: /^Merge/ }).count()).toBe(0);

    await open(page, 'Open the entity');
    await press(page, 'Withdraw this rejection');
    await agree(page, 'Withdraw');
    await press(page, 'Merge with…');
    await dialog.getByRole('radio', { name: /Bob Marsh/ }).check();
    await agree(page, 'Merge');
    await textOf(city).toMatch(/^Hull/);
  });
});
