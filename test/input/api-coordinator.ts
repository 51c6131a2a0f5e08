import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { createFolder } from '../../coordinator/federation/folder/create-folder.js';
import { clientsOf } from '../support/coordinator.js';
import { startBareFederation } from '../support/federation.js';
import { commandLineOf, descendantsOf, survivorsOf, until } from '../support/processes.js';
import { HEAP_MEGABYTES } from './capped-process.js';
import { copies } from './model-files.js';
import { naming, STATED } from './stated-limits.js';

const LOWERER = new URL('api-lowerer.mjs', import.meta.url);

/**
 * A real `coordinator serve` with a capped heap. A test's timeout is its time limit. `service` goes into
 * coordinator.yaml, `site` is a federation to join, and `constants` are those to replace, by built module.
 */
export async function startCappedCoordinator({ service = {}, site = undefined, constants = undefined } = {}) {
  const bare = await startBareFederation('');
  try {
    const folder = site?.partner.directory ?? bare.path('desk');
    if (site === undefined) {
      await createFolder(folder, 'desk');
    }
    appendFileSync(`${folder}/coordinator.yaml`, `service: ${JSON.stringify(service)}\n`);
    const env = {
      NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}${constants ? ` --import=${LOWERER}` : ''}`,
      MATCHTREE_TEST_CONSTANTS: JSON.stringify(constants),
    };
    const flags = ['--listen', bare.address, '--database', bare.databaseUrl];
    const { output } = await bare.serve(['coordinator', 'serve', folder, ...flags], env);
    await until(() => expect(output.stdout).toContain('The console is at'));

    const url = `http://${bare.address}`;
    const clients = await clientsOf(url, bare.pool);
    const admin = await clients.user('administrator');
    return { ...clients, url, admin, output, pool: bare.pool, stop: bare.stop };
  } catch (error) {
    await bare.stop();
    throw error;
  }
}

/** The response that the page promises past this limit. `figure` is the limit in the unit of the message. */
export function refusalPast(what: string, figure = STATED.get(what).most) {
  return { status: Number(STATED.get(what).pastIt), body: { detail: expect.stringMatching(naming(figure)) } };
}

/** Sends the headers alone: the answer comes before the body, and would cut off a client that was still writing. */
export async function announce({ url, admin }, path: string, bytes: number, type = 'application/json') {
  const headers = { authorization: `Bearer ${admin.token}`, 'content-type': type, 'content-length': bytes };
  const sending = request(url + path, { method: 'POST', headers });
  sending.flushHeaders();
  const [response] = await once(sending, 'response');
  const answer = { status: response.statusCode, body: JSON.parse(await text(response)) };
  sending.destroy();
  return answer;
}

/** Of requests whose work is held up until `release`, all but the stated number are refused meanwhile. */
export async function expectAtOnce(what: string, requests: Promise<{ status: number }>[], release) {
  const { most } = STATED.get(what);
  const answers = [];
  const answered = Promise.all(requests.map(async (one) => answers.push(await one)));
  await until(() => expect(answers).toHaveLength(requests.length - most)).finally(release);
  await answered;
  answers.slice(0, -most).forEach((answer) => expect(answer).toMatchObject(refusalPast(what)));
  answers.slice(-most).forEach(({ status }) => expect(status).toBeLessThan(300));
}

/** Holds up all work on a table, until what it gives is called. */
export async function lockTable({ pool }, table: string) {
  const connection = await pool.connect();
  await connection.query(`BEGIN; LOCK coordinator.${table}`);
  let released;
  const release = () => (released ??= connection.query('ROLLBACK').then(() => connection.release()));
  onTestFinished(release);
  return release;
}

/** Those that this test file started, directly or not. */
export const processesOf = (program: string) =>
  descendantsOf(process.pid).filter((pid) => commandLineOf(pid).includes(program));

const paused = new Set<number>();

/** Stops the next process of this program, so that it takes time and no CPU, until what it gives is called. */
export async function pause(program: string) {
  const pid = await until(() => {
    const [next] = processesOf(program).filter((one) => !paused.has(one));
    expect(next).toBeDefined();
    return next;
  });
  process.kill(pid, 'SIGSTOP');
  paused.add(pid);
  const resume = () => {
    if (paused.delete(pid) && survivorsOf([pid]).length > 0) {
      process.kill(pid, 'SIGCONT');
    }
  };
  onTestFinished(resume);
  return resume;
}

/** The training, once it has ended. */
export async function trained(admin, labels) {
  const request = { name: 'trained', entity: 'person', matcher: 'naive-bayes', labels };
  const { id } = await admin.post('/v1/models/trainings', request);
  const read = () => admin.get(`/v1/models/trainings/${id}`);
  await expect
    .poll(async () => (await read()).finishedAt, { timeout: 200_000, interval: 500 })
    .not.toBeNull();
  return read();
}

/** A row for each 1,000 bytes. */
export function csvOfSize(bytes: number) {
  const lineOf = (index) => `${index === 0 ? 'id,remarks\n' : ''}${index},`.padEnd(999, 'x');
  return `${copies(bytes / 1000, lineOf).join('\n')}\n`;
}
