import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { findFreePort } from '../../../../core/runtime/embedded-postgres/free-port.js';
import { checkedClient } from '../../../support/api-client.js';
import { workspace } from '../../../support/command.js';
import { until } from '../../../support/processes.js';
import { NEW_PASSWORD, PASSWORD, statusOf, visitor } from './visitors.js';

const MAIN = fileURLToPath(new URL('../../../../dist/cli/main.js', import.meta.url));

/** What a proxy in front would be called. Nothing connects to it. */
const PUBLIC_URL = 'https://matchtree.example.org';

async function serve(cwd: string, port: number) {
  const child = spawn(process.execPath, [MAIN, 'coordinator', 'serve', 'ours', '--port', String(port)], {
    cwd,
  });
  const ended = once(child, 'close');
  const stop = () => (child.kill(), ended);
  onTestFinished(stop);
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  await until(() => expect(output.stdout, output.stderr).toContain(PUBLIC_URL));
  const clientFor = await checkedClient(`http://127.0.0.1:${port}`);
  return { output, stop, client: visitor({ stranger: clientFor({}) }) };
}

test('sets up a closed coordinator behind a proxy, and lets its locked-out administrator back in', async () => {
  const { folder, read, write, run, succeed } = workspace();
  await succeed(['coordinator', 'init', 'ours', '--name', 'Ours']);
  write(
    'ours/coordinator.yaml',
    `${read('ours/coordinator.yaml')}\nservice: { url: "${PUBLIC_URL}", registration: closed }\n`,
  );
  const resetPassword = ['coordinator', 'reset-password', 'ours', 'ANN'];
  const port = await findFreePort();

  const first = await serve(folder, port);
  const [, setupCode] = first.output.stdout.trim().split(`${PUBLIC_URL}/setup#`);
  const ann = { username: 'ann', name: 'Ann Lee', password: PASSWORD };
  const register = (body, origin) =>
    statusOf(first.client.request('POST', '/v1/auth/register', body, { origin }));
  expect(await register(ann, PUBLIC_URL)).toBe(403);
  expect(await register({ ...ann, setupCode }, `http://127.0.0.1:${port}`)).toBe(403);
  expect(await register({ ...ann, setupCode }, PUBLIC_URL)).toBe(201);
  expect((await run(resetPassword)).stderr).toContain('Stop it, run this command, and start it again');
  await first.stop();
  expect(first.output.stderr).not.toContain(setupCode);

  const [, code] = (await succeed(resetPassword)).stdout.trim().split(`${PUBLIC_URL}/reset#`);
  const { client, output } = await serve(folder, port);
  expect(output.stdout).not.toContain('/setup');
  expect(await statusOf(client.request('POST', '/v1/auth/reset', { code, password: NEW_PASSWORD }))).toBe(
    204,
  );
  const login = await client.logIn('ann', NEW_PASSWORD);
  expect(login.headers.getSetCookie()[0]).toMatch(/^__Host-matchtree=.*; Secure/);
  expect((await client.whoAmI()).role).toBe('administrator');
});
