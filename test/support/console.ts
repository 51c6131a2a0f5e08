import axe from 'axe-core';
import type { Browser, Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

interface Screen {
  readonly width?: number;
  readonly colorScheme?: 'light' | 'dark';
}

/**
 * A page with cookies of its own, which is closed when the running test ends. That test fails on an error in
 * the page, a breach of the content security policy, or a request to another origin, which is not sent.
 */
export async function openConsole(
  browser: Browser,
  url: string,
  { width = 1280, colorScheme = 'light' }: Screen = {},
) {
  const context = await browser.newContext({ baseURL: url, viewport: { width, height: 860 }, colorScheme });
  const faults: string[] = [];
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });

  // Chromium reports a breach of the policy as an error, and so too each refusal by the API, which pages expect.
  context.on('console', (message) => {
    const isRefusal = /status of 4\d\d/.test(message.text()) && message.location().url.includes('/v1/');
    if (message.type() === 'error' && !isRefusal) {
      faults.push(`${message.text()} (${message.location().url})`);
    }
  });
  context.on('weberror', (error) => faults.push(String(error.error().stack)));
  await context.route(
    ({ origin }) => origin !== new URL(url).origin,
    (route) => {
      faults.push(`A request to ${route.request().url()}`);
      return route.abort();
    },
  );

  const page = await context.newPage();
  await page.goto(url);
  return page;
}

/** From the login form, which any page's address shows to a stranger. */
export async function logIn(page: Page, username: string, password: string) {
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
  await page.getByRole('navigation', { name: 'Main' }).waitFor();
}

/** What axe-core finds serious or critical in the page as it is now, a line for each element. */
export async function seriousFindings(page: Page): Promise<string[]> {
  if (await page.evaluate('window.axe === undefined')) {
    await page.evaluate(axe.source);
  }
  const violations = await page.evaluate<axe.Result[]>(
    'axe.run({ resultTypes: ["violations"] }).then(({ violations }) => violations)',
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

/** By how many pixels the page is wider than its window. */
export function sidewaysScroll(page: Page): Promise<number> {
  return page.evaluate('document.documentElement.scrollWidth - document.documentElement.clientWidth');
}

/** Accessible when wide and light, and when narrow and dark, where it must not scroll sideways either. */
export async function expectUsable(page: Page) {
  await page.locator('.loading').first().waitFor({ state: 'detached' });
  expect(await seriousFindings(page)).toEqual([]);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 390, height: 800 });
  expect(await seriousFindings(page)).toEqual([]);
  expect(await sidewaysScroll(page)).toBe(0);
  await page.emulateMedia({ colorScheme: 'light' });
  await page.setViewportSize({ width: 1280, height: 860 });
}
