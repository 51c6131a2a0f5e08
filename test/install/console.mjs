// Starts an installed `matchtree demo --serve`, opens its console in a browser, and uses the parts that need more files.
/* global console, fetch */
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import process from 'node:process';
import { URL } from 'node:url';
import { promisify } from 'node:util';

const demo = spawn(process.argv[2], ['demo', '--serve', '--port', '0'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
const ended = once(demo, 'close');
try {
  let printed = '';
  const isReady = new Promise((resolve) =>
    demo.stdout.on('data', (text) => (printed += text).includes('Ctrl-C') && resolve(true)),
  );
  assert.equal(await Promise.race([isReady, ended]), true, printed);
  const [, url, username, password] = /at (\S+)\s+Username: (\S+)\s+Password: (\S+)/.exec(printed);

  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-background-networking',
    '--virtual-time-budget=20000',
  ];
  const page = await promisify(execFile)('chromium', [...flags, '--dump-dom', url]);
  assert.match(page.stdout, /type="password"/);

  const headers = {};
  const post = async (path, body, type = 'application/json') => {
    const response = await fetch(new URL(path, url), {
      method: 'POST',
      headers: { ...headers, 'content-type': type },
      body: type === 'application/json' ? JSON.stringify(body) : body,
    });
    headers.cookie ??= response.headers.get('set-cookie')?.split(';')[0];
    const answer = await response.json();
    assert.ok(response.ok, `${path}: ${answer.detail}`);
    return answer;
  };
  headers['x-csrf-token'] = (await post('/v1/auth/login', { username, password })).csrfToken;

  const values = Object.fromEntries([...printed.matchAll(/(\w+)="(.*?)"/g)].map((pair) => pair.slice(1)));
  const { sites } = await post('/v1/enquiries', { values, deadlineMs: 120_000 });
  assert.deepEqual(
    sites.map(({ matches }) => matches[0]?.decision),
    ['match', 'match', 'match'],
  );
  const extracted = await post('/v1/extractions', { text: 'Write to ann@example.org today.' });
  assert.match(JSON.stringify(extracted), /"email"/);
  await post(
    '/v1/uploads?name=people.csv',
    await readFile('sample/enquiries.csv'),
    'application/octet-stream',
  );
  console.log('The console draws its login page, and an enquiry, a text and an upload are served.');
} finally {
  demo.kill();
  await ended;
}
