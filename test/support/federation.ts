import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inject } from 'vitest';
import { editSiteFile } from '../../agent/admin/edit-site-file.js';
import { type GrantOptions, grantPartner } from '../../agent/admin/grant.js';
import { type InitOptions, initSite } from '../../agent/admin/init-site.js';
import { askSites } from '../../coordinator/federation/ask-sites.js';
import { addSite, readSites } from '../../coordinator/federation/folder/cards.js';
import { createFolder } from '../../coordinator/federation/folder/create-folder.js';
import { openFolder } from '../../coordinator/federation/folder/folder.js';
import { readApplicant } from '../../core/runtime/certificates/request.js';
import { formatCard } from '../../core/runtime/certificates/site-card.js';
import { Cleanup } from '../../core/runtime/cleanup.js';
import { findFreePort } from '../../core/runtime/embedded-postgres/free-port.js';
import { createDatabase, createPool } from '../../core/runtime/postgres.js';
import { until } from './processes.js';

// A process costs a second, so these are made to be shared by a file's tests: make one in `beforeAll`, and
// `stop()` it in `afterAll`. Only the agent, and what a test passes to `run`, are processes.

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Ann Lee has the id `p1`, among 200 others who are nothing like her. */
export const PEOPLE = `
  CREATE TABLE people (id text PRIMARY KEY, given_name text, surname text, birth_date date, city text, notes text);
  INSERT INTO people VALUES ('p1', 'Ann', 'Lee', '1980-02-01', 'Leeds', 'not to be published');
  INSERT INTO people
    SELECT 'q' || n, translate(left(md5('g' || n), 7), '0123456789', 'ghiklmnoru'),
      translate(left(md5('s' || n), 9), '0123456789', 'ghiklmnoru'), date '1940-01-01' + n * 53, 'York', NULL
    FROM generate_series(1, 200) AS n`;

export const ANN = { given_name: 'Ann', surname: 'Lee', birth_date: '1980-02-01' };

/** An empty folder to run commands in, a database with some tables, and a free address. */
export async function startBareFederation(sql = PEOPLE, serverUrl = inject('postgresUrl')) {
  const cleanup = new Cleanup();
  const folder = mkdtempSync(join(tmpdir(), 'matchtree-federation-'));
  cleanup.add(() => rmSync(folder, { recursive: true, force: true }));
  const databaseUrl = await createDatabase(serverUrl, `test_${randomBytes(6).toString('hex')}`);
  const pool = createPool(databaseUrl, { connections: 2, waitMs: 60_000 });
  cleanup.add(() => pool.end());
  await pool.query(sql);
  const port = await findFreePort();

  function start(args: string[], env = {}) {
    const child = spawn(process.execPath, [MAIN, ...args], {
      cwd: folder,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
    const stop = () => {
      child.kill();
      return ended;
    };
    cleanup.add(stop);
    return { output, ended, stop };
  }

  return {
    folder,
    databaseUrl,
    pool,
    address: `127.0.0.1:${port}`,
    path: (...names: string[]) => join(folder, ...names),
    start,
    /** The built command, in the folder. */
    run: (args: string[], env = {}) => start(args, env).ended,
    /** Resolves once the agent takes connections. */
    async serve(args = ['agent', 'serve', 'site'], env = {}) {
      const agent = start(args, env);
      let ending;
      void agent.ended.then((result) => (ending = result));
      await until(async () => {
        if (ending === undefined) {
          const socket = connect(port, '127.0.0.1');
          await once(socket, 'connect').finally(() => socket.destroy());
        }
      });
      if (ending !== undefined) {
        throw new Error(`The agent ended: ${ending.stdout}${ending.stderr}`);
      }
      return agent;
    },
    stop: () => cleanup.run(),
  };
}

/** The site `site`, made from the table `people` as `agent init` would make it. Its agent is not running. */
export async function startSiteFolder({
  sql = PEOPLE,
  serverUrl = inject('postgresUrl'),
  ...options
}: { sql?: string; serverUrl?: string } & Partial<InitOptions> = {}) {
  const bare = await startBareFederation(sql, serverUrl);
  const siteDirectory = bare.path('site');
  const init = (directory: string, changes: Partial<InitOptions> = {}) =>
    initSite(directory, {
      name: 'site',
      database: bare.databaseUrl,
      table: 'people',
      listen: bare.address,
      days: 365,
      interruptions: () => new AbortController().signal,
      log: () => {},
      onUnreadable: () => {},
      ...options,
      ...changes,
    });
  await init(siteDirectory).catch(async (error) => {
    await bare.stop();
    throw error;
  });

  /** Grants the request or certificate in a file, and gives the card's path too. */
  async function grant(path: string, grantOptions: Partial<GrantOptions> = {}) {
    const applicant = await readApplicant(readFileSync(path, 'utf8'), path);
    const granted = await grantPartner(siteDirectory, applicant, { days: 365, ...grantOptions });
    const cardPath = bare.path(`${granted.card.partner}.json`);
    writeFileSync(cardPath, formatCard(granted.card));
    return { ...granted, cardPath };
  }

  /** A coordinator's folder of this name, which has been granted and has added the card. */
  async function join(name: string, grantOptions: Partial<GrantOptions> = {}) {
    const directory = bare.path(name);
    const { requestPath } = await createFolder(directory, name);
    const { cardPath } = await grant(requestPath, grantOptions);
    const { address } = await addSite(await openFolder(directory), cardPath, {});
    return { directory, requestPath, cardPath, address };
  }

  return {
    ...bare,
    siteDirectory,
    init,
    grant,
    join,
    /** Sets one setting of agent.yaml, or with `undefined` deletes it. */
    set: (path: string[], value: unknown) =>
      editSiteFile(siteDirectory, ({ document }) =>
        value === undefined ? document.deleteIn(path) : document.setIn(path, document.createNode(value)),
      ),
    /** What `matchtree enquire` does, in this process. */
    async ask(partner: string, enquiry = ANN, askOptions = {}) {
      const sites = await readSites(await openFolder(bare.path(partner)));
      return askSites(sites, enquiry, {
        purpose: 'a test',
        timeoutMs: 60_000,
        onMissing: () => {},
        ...askOptions,
      });
    },
  };
}

/** A real `agent serve` on the folder `site`, and the joined coordinator's folder `partner`. */
export async function startFederation(options: Parameters<typeof startSiteFolder>[0] = {}) {
  const site = await startSiteFolder(options);
  try {
    const partner = await site.join('partner');
    return { ...site, partner, agent: await site.serve() };
  } catch (error) {
    await site.stop();
    throw error;
  }
}
