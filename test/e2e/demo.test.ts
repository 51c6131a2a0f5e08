import { describe, expect, it, onTestFinished } from 'vitest';
import { checkedClient } from '../support/api-client.js';
import { hasBrowser, startBrowser } from '../support/browser.js';
import { workspace } from '../support/command.js';
import { logIn, openConsole } from '../support/console.js';
import { startBareFederation } from '../support/federation.js';

describe('matchtree demo', () => {
  it('ends by itself, with every strategy equal to full and the inserted row found', async () => {
    const { stdout } = await workspace().succeed(['demo']);

    for (const strategy of ['full', 'attributes', 'identifiers', 'concurrent', 'auto']) {
      expect(stdout).toMatch(new RegExp(`^ +${strategy} .* yes$`, 'm'));
    }
    const [before, after] = stdout.slice(stdout.indexOf('\n5. ')).split('inserts a row');
    expect(before).toContain(': no match');
    expect(after).toMatch(/^ +match: /m);
    expect(after).toMatch(/okonkwo.reyes/i);
  });

  it('with --serve, prints an address, a login and an enquiry that all work, until it is stopped', async () => {
    const folder = await startBareFederation('');
    onTestFinished(() => folder.stop());
    const demo = folder.start(['demo', '--serve', '--port', '0']);
    await expect.poll(() => demo.output.stdout, { timeout: 200_000 }).toContain('Ctrl-C');
    const [, url, username, password] = /at (\S+)\s+Username: (\S+)\s+Password: (\S+)/.exec(
      demo.output.stdout,
    );
    const values = Object.fromEntries(
      [...demo.output.stdout.matchAll(/(\w+)="(.*?)"/g)].map((pair) => pair.slice(1)),
    );

    const clientFor = await checkedClient(url);
    const login = await clientFor({}).request('POST', '/v1/auth/login', { username, password });
    const cookie = login.headers.get('set-cookie').split(';')[0];
    const user = clientFor({ cookie, 'x-csrf-token': login.body.csrfToken });
    const { id, sites } = await user.post('/v1/enquiries', { values, deadlineMs: 120_000 });

    expect(sites.map(({ matches }) => matches.map(({ decision }) => decision))).toEqual([
      ['match'],
      ['match'],
      ['match'],
    ]);

    const records = sites.map(({ site, dataset, matches }) => ({ site, dataset, id: matches[0].id }));
    const { merge } = await user.post('/v1/entities/merges', { enquiry: id, records });
    const source = merge.sources.find(({ site }) => site === 'County Licensing').id;
    const { relations } = await user.post('/v1/relations/follow', { source, relation: 'employed-by' });
    expect(relations[0]).toMatchObject({ site: 'County Licensing', to: { type: 'organisation' } });
    expect(await user.get('/')).toContain('<div id="root">');

    // One site also publishes organisations, but the form must be ready for the printed enquiry.
    if (hasBrowser) {
      const browser = await startBrowser();
      onTestFinished(() => browser.close());
      const page = await openConsole(browser, url);
      await logIn(page, username, password);
      const form = page.getByRole('form', { name: 'Enquiry' });
      expect(await form.textContent()).toContain('Given name');
      await page.close();
    }
    expect((await demo.stop()).status).toBe(0);
  });
});
