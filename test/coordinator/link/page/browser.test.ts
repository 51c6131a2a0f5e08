import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { renderPage } from '../../../../coordinator/link/page/render-page.js';
import { hasBrowser, startBrowser } from '../../../support/browser.js';
import { sampleContent } from './sample-content.js';

const HOSTILE = `"'></title></style></svg><script>document.title='ran'</script><img src="leak.png" onerror=f()>&amp;<!--`;
const ADDRESS = 'http://page.invalid/';

describe.skipIf(!hasBrowser)('the page in a browser', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await startBrowser();
  });
  afterAll(() => browser.close());

  /** Every request is answered here, so none reaches the network. */
  async function open(html: string) {
    const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
    onTestFinished(() => page.close());
    const requests = [];
    const complaints = [];
    page.on('console', (message) => complaints.push(message.text()));
    await page.route('**/*', (route) => {
      requests.push(route.request().url());
      return route.fulfill({ contentType: 'text/html', body: html });
    });
    await page.goto(ADDRESS);
    return { page, requests, complaints };
  }

  const elementsOf = (page) =>
    page.$$eval('*:not(mark)', (all) =>
      all.map((one) => [one.tagName, ...one.getAttributeNames()].join(' ')),
    );
  const overflowOf = (page) => page.evaluate('document.documentElement.scrollWidth - innerWidth');

  it('keeps hostile text in every field as text, and asks for nothing', async () => {
    const written = [];
    const content = sampleContent((plain) => written[written.push(HOSTILE + plain) - 1]);
    const plain = await open(renderPage(sampleContent()));
    const { page, requests, complaints } = await open(renderPage(content));

    expect(await elementsOf(page)).toEqual(await elementsOf(plain.page));
    const shown = await page.textContent('body');
    written.forEach((text) => expect(shown).toContain(text));
    expect(await page.title()).toContain(HOSTILE);
    expect(requests).toEqual([ADDRESS]);
    expect(complaints).toEqual([]);
  });

  it('would run no script and load nothing even if markup got in', async () => {
    const intruder = `<script>document.title='ran'</script><img src="leak.png">`;
    const { page, requests } = await open(renderPage(sampleContent()).replace('<main>', intruder));

    expect(await page.title()).toMatch(/^patients/);
    expect(requests).toEqual([ADDRESS]);
  });

  it.each([
    ['ordinary', (plain) => plain],
    ['very long', (plain) => plain + 'W'.repeat(5000)],
    ['right-to-left', (plain) => `\u202e${'عبدالرحمن'.repeat(9)} ${plain}`],
  ])('fits a phone with %s text', async (_, text) => {
    const { page } = await open(renderPage(sampleContent(text)));

    expect(await overflowOf(page)).toBe(0);
  });
});
